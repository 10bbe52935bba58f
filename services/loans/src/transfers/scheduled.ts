import {
  addDays,
  addMonths,
  loans,
  minCents,
  onDayOfMonth,
  type PlainDate,
} from '@estes/contracts';
import { sql } from '@estes/infra';
import { dayIn, type LoanJob, type Run } from '../batches/job.ts';
import { dueDatesIn } from '../dues/calendar.ts';
import { isBankrupt } from '../loan/classification.ts';
import type { Loan } from '../loan/loan.ts';
import { transferAmountOf } from './amount.ts';
import { collect, type Wish } from './collect.ts';

function datesOf({ state }: Loan, run: Run): PlainDate[] {
  const day = run.settings.transfersOn;
  if (typeof day !== 'number') return dueDatesIn(state.dues, run.date, addDays(run.through, 1));
  // A run by hand on any other day makes that month's transfer.
  return [dayIn(day, run) ?? onDayOfMonth(run.date, day)];
}

/** The due dates that a transfer on `on` pays for. */
function coveredBy({ state }: Loan, on: PlainDate, { transfersOn }: loans.Settings): PlainDate[] {
  if (typeof transfersOn !== 'number') return [on];
  const first = onDayOfMonth(on, 1);
  return dueDatesIn(state.dues, first, addMonths(first, 1));
}

function barOf(loan: Loan, on: PlainDate, covered: readonly PlainDate[]): string | undefined {
  const { state, details, file } = loan;
  if (!details.automaticTransfer) return 'no_transfer';
  if (file.transferredFor && file.transferredFor >= on) return 'already_made';
  if (on.slice(0, 7) < state.originalFirstDueOn.slice(0, 7)) return 'before_first_payment';
  if (isBankrupt(details)) return 'bankrupt';
  const { maturesOn: balloonOn } = state;
  if (state.balloon && balloonOn && (covered[0] ?? on) >= balloonOn) return 'balloon';
  if (covered.length === 0) return 'nothing_due';
  return details.transfersToSkip > 0 ? 'skipped' : undefined;
}

/**
 * A transfer that follows the payment takes the last one as it comes out, unless that is over twice
 * the usual, which makes it a balloon (12 CFR 1026.18(s)(5)(i)).
 */
export function wishFor(loan: Loan, on: PlainDate, settings: loans.Settings): Wish {
  const { state, details } = loan;
  const covered = coveredBy(loan, on, settings);
  const usual = transferAmountOf(loan);
  const barred = barOf(loan, on, covered);
  const set = details.automaticTransfer?.amount ?? undefined;
  const follows = usual === state.dues.payment + state.escrowPayment;
  const amount = set && covered.length > 1 ? set : usual * BigInt(Math.max(1, covered.length));
  const isLast =
    follows &&
    !state.balloon &&
    !state.line &&
    covered.includes(state.maturesOn ?? ('' as PlainDate));
  const payoff = loans.payoffOn(state, on);
  return {
    dueOn: on,
    barred,
    amount: isLast && payoff <= amount + usual ? amount + usual : amount,
  };
}

export const SCHEDULED_TRANSFERS: LoanJob = {
  isDue: ({ transfersOn }, period) =>
    typeof transfersOn === 'number'
      ? dayIn(transfersOn, period) !== undefined
      : transfersOn === 'due_dates',

  candidates: () => sql`details ? 'automaticTransfer' and next_due_on is not null`,

  itemsOf: (loan, run) => datesOf(loan, run).map((on) => ({ item: on, rank: on })),

  async work(work) {
    const { run, tasks } = work;
    const skipped = new Map<string, number>();
    const results = await collect(work, ({ loan, item }) => {
      const transfersToSkip = loan.details.transfersToSkip - (skipped.get(loan.id) ?? 0);
      const left = { ...loan, details: { ...loan.details, transfersToSkip } };
      const wish = wishFor(left, item as PlainDate, run.settings);
      if (wish.barred === 'skipped') skipped.set(loan.id, (skipped.get(loan.id) ?? 0) + 1);
      return wish;
    });
    return (desk) => {
      results.forEach(({ outcome, wanted, moved }, at) => {
        const task = tasks[at];
        // One that found nothing by day is tried again by the close.
        const isOver =
          outcome === 'skipped' || moved > 0n || (run.isLast && outcome === 'insufficient_funds');
        if (!task || !isOver) return;
        desk.revise(task.loan.id, ({ details, file, state }) => {
          const skips = outcome === 'skipped' ? 1 : 0;
          const missed = minCents(
            file.missed + (skips ? 0n : wanted - moved),
            loans.payoffOn(state, run.through),
          );
          return {
            details: { ...details, transfersToSkip: Math.max(0, details.transfersToSkip - skips) },
            file: { ...file, transferredFor: task.item as PlainDate, missed },
          };
        });
      });
      return results;
    };
  },
};
