import { addDays, maxCents, minCents, type loans, type PlainDate } from '@estes/contracts';
import { sql } from '@estes/infra';
import { dayIn, type LoanJob } from '../batches/job.ts';
import { isBankrupt } from '../loan/classification.ts';
import type { Loan } from '../loan/loan.ts';
import { arrearsWithEscrow, nextDueOf, standingOn } from '../state/standing.ts';
import { collect, type Wish } from './collect.ts';

/** Another member agreed only to the scheduled transfers, and so gives no more than those lacked. */
export function arrearsWishFor(loan: Loan, on: PlainDate, settings: loans.Settings): Wish {
  const { state, details, file, member } = loan;
  const isLate = standingOn(state, on).daysLate >= settings.delinquentTransfersAfterDays;
  const owed = isLate ? arrearsWithEscrow(state, on) + state.lateFees : 0n;
  const isOwn = (details.automaticTransfer?.from.member ?? member) === member;
  const bars = {
    exempt: !details.collectsFromShares,
    bankrupt: isBankrupt(details),
    balloon: state.balloon && state.maturesOn !== null && on >= state.maturesOn,
  };
  const barred = Object.entries(bars).find(([, applies]) => applies)?.[0];
  return { amount: isOwn ? owed : minCents(owed, file.missed), barred };
}

export const DELINQUENT_TRANSFERS: LoanJob = {
  isDue: ({ delinquentTransfersOn: on }, period) =>
    typeof on === 'number' ? dayIn(on, period) !== undefined : on === 'every_day',

  candidates: ({ date, settings }) =>
    sql`next_due_on <= ${addDays(date, -settings.delinquentTransfersAfterDays)}`,

  itemsOf: ({ state }) => [{ item: 'arrears', rank: nextDueOf(state) ?? '' }],

  async work(work) {
    const { run, tasks } = work;
    const results = await collect(work, ({ loan }) => arrearsWishFor(loan, run.date, run.settings));
    return (desk) => {
      tasks.forEach(({ loan }, at) => {
        const moved = results[at]?.moved ?? 0n;
        if (moved === 0n) return;
        desk.revise(loan.id, ({ file }) => ({
          file: { ...file, missed: maxCents(0n, file.missed - moved) },
        }));
      });
      return results;
    };
  },
};
