import { formatDollars, ledger, sumCents } from '@estes/contracts';
import { observed, type Observation } from './observation.ts';
import { balancesOf, type Stage } from './stage.ts';

const MOST_FAULTS_SHOWN = 5;

async function checkTally({ api, members, tally }: Stage): Promise<Observation> {
  const compared = members.map(async (member) => {
    const { balance } = await balancesOf(api, member);
    if (balance === tally.of(member)) return [];
    return [
      `${member.checking}: ${formatDollars(balance)}, expected ${formatDollars(tally.of(member))}`,
    ];
  });
  const faults = (await Promise.all(compared)).flat();
  const agreeing = `${members.length - faults.length} of ${members.length}`;
  return {
    text: `${agreeing} checking accounts hold what the tour's own arithmetic says, to the cent.`,
    faults: faults.slice(0, MOST_FAULTS_SHOWN),
  };
}

export async function proveTheBooks(stage: Stage): Promise<Observation[]> {
  const proof = ledger.prove.output.parse(await stage.api.send(ledger.prove, {}));
  const { controls, entries, differences, balanced } = proof;
  const inLedger = formatDollars(sumCents(controls, (control) => control.ledger));
  const inAccounts = formatDollars(sumCents(controls, (control) => control.members));
  return [
    await checkTally(stage),
    observed(`Members hold ${inAccounts}. The general ledger says ${inLedger}.`, {
      ledger: [inLedger, inAccounts],
    }),
    {
      text: `The books ${balanced ? 'prove' : 'do not prove'}, over ${entries.toLocaleString('en-US')} journal entries.`,
      faults: differences.slice(0, MOST_FAULTS_SHOWN).map(({ detail }) => detail),
    },
  ];
}
