import { ledger, sumCents, type Cents, type deposits, type Output } from '@estes/contracts';
import type { Recorded } from '../counter/transaction-store.ts';

type Report = Output<typeof deposits.getTellerReport>;

export function totalOf(tills: readonly deposits.TillView[]): Report['total'] {
  const sum = (figure: keyof Report['total']): Cents => sumCents(tills, (till) => till[figure]);
  return {
    ...{ opening: sum('opening'), received: sum('received'), paid: sum('paid') },
    ...{ reversed: sum('reversed'), movedIn: sum('movedIn'), movedOut: sum('movedOut') },
    ...{ overOrShort: sum('overOrShort'), cash: sum('cash') },
  };
}

export function branchesOf(tills: readonly deposits.TillView[]): Report['branches'] {
  const branches = [...new Set(tills.map(({ branch }) => branch))].sort((a, b) => a - b);
  return branches.map((branch) => {
    return { branch, ...totalOf(tills.filter((till) => till.branch === branch)) };
  });
}

/** Dealings with the public, less those undone the same day. A later reversal changes no report. */
export function standingAmong(day: readonly Recorded[]): Recorded[] {
  const undone = new Set(day.map(({ entry }) => entry.reverses));
  return day.filter(
    ({ entry: { id, reverses, purpose } }) =>
      !reverses && !undone.has(id) && purpose !== 'cash_move' && purpose !== 'cash_difference',
  );
}

const postedTo = ({ entry }: Recorded, offset: ledger.Offset): Cents =>
  sumCents(entry.legs, (leg) => (leg.ledgerAccount === ledger.OFFSETS[offset] ? leg.amount : 0n));

export function tellersOf(day: readonly Recorded[]): Report['tellers'] {
  const tellers = new Map<string | null, Report['tellers'][number]>();
  const workOf = ({ entry }: Recorded): deposits.TellerWork => {
    const tellerNumber = entry.tellerNumber ?? null;
    const work = tellers.get(tellerNumber) ?? {
      ...{ tellerNumber, transactions: 0, reversals: 0 },
      ...{ checks: 0, checksTotal: 0n, officialChecksTotal: 0n },
    };
    tellers.set(tellerNumber, work);
    return work;
  };
  for (const each of day) if (each.entry.reverses) workOf(each).reversals++;
  for (const each of standingAmong(day)) {
    const work = workOf(each);
    work.transactions++;
    work.checks += each.slip?.checks ?? 0;
    work.checksTotal += postedTo(each, 'checks_in_collection');
    work.officialChecksTotal -= postedTo(each, 'official_checks');
  }
  return [...tellers.values()].sort((a, b) =>
    (a.tellerNumber ?? '').localeCompare(b.tellerNumber ?? ''),
  );
}
