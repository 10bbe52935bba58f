import { asRepeat, RESPONSE_CODES } from '@estes/cards';
import { formatDollars, type Cents } from '@estes/contracts';
import { Dice } from '../demo/dice.ts';
import type { DemoMember } from '../demo/people.ts';
import { observed, type Observation } from './observation.ts';
import { buy, latencyOf, totalOf } from './shopping.ts';
import { balancesOf, membersInFunds, type Stage } from './stage.ts';

const { approved: APPROVED, insufficientFunds: INSUFFICIENT_FUNDS } = RESPONSE_CODES;

/** Gives a function that says how far the available balance has fallen since this call. */
async function watchSpending({ api }: Stage, member: DemoMember): Promise<() => Promise<string>> {
  const read = async (): Promise<Cents> => (await balancesOf(api, member)).available;
  const before = await read();
  return async () => formatDollars(before - (await read()));
}

async function shop(stage: Stage, members: readonly DemoMember[]): Promise<Observation> {
  const dice = new Dice(stage.creditUnion.id, stage.date, 'tour', 'shopping');
  const purchases = [];
  for (const member of members)
    purchases.push(await buy(stage, { member, dice, mostCents: 95_00n }));
  const approved = purchases.filter((purchase) => purchase.approved);
  return observed(
    `${approved.length} of ${purchases.length} purchases were approved, for ${totalOf(approved)}: ` +
      `${latencyOf(purchases)}.`,
    { approvals: [approved.length, purchases.length] },
  );
}

async function repeatPurchase(stage: Stage, member: DemoMember): Promise<Observation> {
  const { terminal, tally } = stage;
  const amountCents = 18_25n;
  const spent = await watchSpending(stage, member);
  const message = terminal.request('purchase', { member, amountCents, merchant: 'SYNTHETIC CAFE' });
  const first = await terminal.send(message);
  const second = await terminal.send({ ...message, mti: asRepeat(message.mti) });
  tally.add(member, -amountCents);
  const [price, charged] = [formatDollars(amountCents), await spent()];
  const approvals = [first, second].map(({ approvalCode = 'none' }) => approvalCode).join(' and ');
  return observed(
    `A ${price} purchase sent twice got approval codes ${approvals}, and cost ${charged}.`,
    {
      'response code': [first.code, APPROVED],
      'second approval code': [second.approvalCode, first.approvalCode],
      cost: [charged, price],
    },
  );
}

async function fillUp(stage: Stage, member: DemoMember): Promise<Observation> {
  const { terminal, tally } = stage;
  const [amountCents, finalCents] = [75_00n, 42_10n];
  const spent = await watchSpending(stage, member);
  const hold = terminal.request('hold', { member, amountCents, merchant: 'SYNTHETIC FUEL' });
  await terminal.send(hold);
  const held = await spent();
  await terminal.send(terminal.completion(hold, finalCents));
  tally.add(member, -finalCents);
  const charged = await spent();
  return observed(`A fuel pump held ${held}. Its completion released that and cost ${charged}.`, {
    held: [held, formatDollars(amountCents)],
    cost: [charged, formatDollars(finalCents)],
  });
}

async function dispenseShort(stage: Stage, member: DemoMember): Promise<Observation> {
  const { terminal, tally } = stage;
  const [amountCents, dispensedCents] = [100_00n, 60_00n];
  const spent = await watchSpending(stage, member);
  const cash = terminal.request('cash', { member, amountCents, merchant: 'SYNTHETIC ATM' });
  await terminal.send(cash);
  const taken = await spent();
  await terminal.send(terminal.reversal(cash, dispensedCents));
  tally.add(member, -dispensedCents);
  const charged = await spent();
  return observed(
    `An ATM took ${taken} and ran short. After its partial reversal the cost was ${charged}.`,
    {
      taken: [taken, formatDollars(amountCents)],
      cost: [charged, formatDollars(dispensedCents)],
    },
  );
}

async function race(stage: Stage, member: DemoMember): Promise<Observation> {
  const { api, terminal } = stage;
  const { available } = await balancesOf(api, member);
  const sale = { member, amountCents: available, merchant: 'SYNTHETIC MOTORS' };
  const rivals = [terminal.request('purchase', sale), terminal.request('purchase', sale)];
  const answers = await Promise.all(rivals.map((message) => terminal.send(message)));
  // Both are reversed, which gives back the one that was approved and nothing for the other.
  for (const message of rivals) await terminal.send(terminal.reversal(message));
  const codes = answers
    .map(({ code }) => code)
    .sort()
    .join(' and ');
  return observed(
    `Two purchases at once, each for all of one member's ${formatDollars(available)}, got codes ${codes}.`,
    {
      codes: [codes, `${APPROVED} and ${INSUFFICIENT_FUNDS}`],
    },
  );
}

export async function useCards(stage: Stage): Promise<Observation[]> {
  const members = await membersInFunds(stage);
  const observations = [
    observed(`A processor signed on over ISO 8583 at ${stage.terminal.address}.`),
    await shop(stage, members),
  ];
  for (const [at, episode] of [repeatPurchase, fillUp, dispenseShort, race].entries()) {
    observations.push(await episode(stage, members[at] ?? members[0]));
  }
  return observations;
}
