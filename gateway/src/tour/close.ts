import { clearing, deposits, formatDollars, money, scheduling } from '@estes/contracts';
import { achFile } from '../demo/ach-files.ts';
import { Dice } from '../demo/dice.ts';
import type { DemoMember } from '../demo/people.ts';
import { observed, type Observation } from './observation.ts';
import { buy, latencyOf, type Purchase } from './shopping.ts';
import { membersInFunds, type Stage } from './stage.ts';

const PURCHASES_IN_FLIGHT = 4;
/** However long the close takes, this stays within a member's funds and one page of history. */
const MOST_PURCHASES_EACH = 150;
const MOST_CENTS = 3_00n;

/** Keeps purchases going until `work` has ended. */
async function shopDuring(
  stage: Stage,
  members: readonly DemoMember[],
  work: Promise<unknown>,
): Promise<Purchase[]> {
  const dice = new Dice(stage.creditUnion.id, stage.date, 'tour', 'night shopping');
  const queue = Array.from({ length: MOST_PURCHASES_EACH }, () => members).flat();
  const purchases: Purchase[] = [];
  async function lane(): Promise<void> {
    for (let member; (member = queue.pop());) {
      purchases.push(await buy(stage, { member, dice, mostCents: MOST_CENTS }));
    }
  }
  const lanes = Array.from({ length: PURCHASES_IN_FLIGHT }, lane);
  await Promise.all([work.finally(() => (queue.length = 0)), ...lanes]);
  return purchases;
}

/** A response does not say which business date it took, so each is looked up in history. */
async function datedOn(
  stage: Stage,
  purchases: readonly Purchase[],
  date: string,
): Promise<Purchase[]> {
  const accounts = new Set(purchases.map(({ member }) => member.checking));
  const pages = await Promise.all(
    [...accounts].map((account) =>
      stage.api.send(deposits.listTransactions, { account, limit: 500 }),
    ),
  );
  const dates = new Map(
    pages.flatMap(({ items }) => items.map((item) => [item.reference, item.businessDate])),
  );
  return purchases.filter(({ reference }) => reference && dates.get(reference) === date);
}

async function observeCards(stage: Stage, purchases: readonly Purchase[]): Promise<Observation[]> {
  const [log] = (await stage.api.send(scheduling.listCloses, { limit: 1 })).items;
  if (log?.date !== stage.date || !log.finishedAt) {
    throw new Error(`The log has no finished close of ${stage.date}.`);
  }
  // By the close's own log, so that a purchase just before or after it is not counted.
  const [startedAt, finishedAt] = [new Date(log.startedAt), new Date(log.finishedAt)];
  const during = purchases.filter(
    ({ sentAt, answeredAt }) => sentAt > startedAt && answeredAt < finishedAt,
  );
  const approved = during.filter((purchase) => purchase.approved);
  const onNextDate = await datedOn(stage, approved, log.nextDate);
  const tookMs = finishedAt.getTime() - startedAt.getTime();
  return [
    observed(
      `In the ${tookMs} ms that it ran, ${during.length} purchases were sent and answered, and ${approved.length} approved.`,
      { declines: [purchases.filter((purchase) => !purchase.approved).length, 0] },
    ),
    observed(
      `${onNextDate.length} came after the cutover and are dated ${log.nextDate}: ${latencyOf(onNextDate)}.`,
      { 'approvals after the cutover': [onNextDate.length > 0 ? 'some' : 'none', 'some'] },
    ),
  ];
}

export async function closeTheDay(stage: Stage): Promise<Observation[]> {
  const { api, date, tally } = stage;
  const members = await membersInFunds(stage);
  const { upload, entries } = achFile('bills', stage);
  const { id } = await api.send(clearing.uploadFile, upload);
  await api.send(clearing.balanceFile, { id });
  const { nextBusinessDate } = await api.send(scheduling.getCalendar, {});

  const closing = api.send(scheduling.closeDay, { through: date });
  const purchases = await shopDuring(stage, members, closing);
  const day = await closing;

  const { posted, debit } = await api.send(clearing.getFile, { id });
  for (const { member, amountCents } of entries) tally.add(member, -amountCents);
  return [
    observed(
      `The close of ${date} posted ${posted} bills from a waiting ACH file, for ${formatDollars(money.parse(debit))}.`,
      { 'bills posted': [posted, entries.length] },
    ),
    ...(await observeCards(stage, purchases)),
    observed(`The business date is now ${day.date}, and the mode is ${day.mode}.`, {
      date: [day.date, nextBusinessDate],
      mode: [day.mode, 'online'],
    }),
  ];
}
