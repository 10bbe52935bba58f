/** What has fallen due, set against one running total of what has been paid. */
import {
  addDays,
  loans,
  maxCents,
  minCents,
  money,
  plainDate,
  sumCents,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { z } from 'zod';
import { dueBefore, dueDate } from './calendar.ts';

/** Installments are numbered from 0, after the due dates that are `passed` or `deferred`. */
export const dues = z.object({
  firstDueOn: plainDate,
  frequency: loans.frequency,
  seasonalSkip: loans.seasonalSkip.nullable(),
  /** Due dates that `paidToDate` no longer answers for. Moving the first instead would drift. */
  passed: z.int(),
  deferred: z.int(),
  /** The first installments, where they were fixed before the payment last changed. */
  billed: z.array(money).readonly(),
  payment: money,
  paidToDate: money,
  /** The part of the shortfall that is there only because payments went to late fees. */
  feesTaken: money,
});
export type Dues = Readonly<z.output<typeof dues>>;

export const amountOf = (dues: Dues, installment: number): Cents =>
  dues.billed[installment] ?? dues.payment;

export const dateOf = (dues: Dues, installment: number): PlainDate =>
  dueDate(dues, dues.passed + dues.deferred + installment);

/** The sum of the first `count` installments. */
export function sumOf({ billed, payment }: Dues, count: number): Cents {
  const fixed = billed.slice(0, Math.max(0, count));
  return sumCents(fixed, (each) => each) + payment * BigInt(Math.max(0, count - fixed.length));
}

/** How many installments fall due before `date`. It is negative before one that has been passed. */
export const countBefore = (dues: Dues, date: PlainDate): number =>
  dueBefore(dues, date) - dues.passed - dues.deferred;

export const countThrough = (dues: Dues, date: PlainDate): number =>
  countBefore(dues, addDays(date, 1));

/** How many are paid in full. */
export function countPaid({ billed, payment, paidToDate }: Dues): number {
  let left = paidToDate;
  for (const [at, amount] of billed.entries()) {
    if (left < amount) return at;
    left -= amount;
  }
  return billed.length + Number(left / payment);
}

/** What the oldest unpaid installment lacks. */
export const lackingOf = (dues: Dues): Cents => sumOf(dues, countPaid(dues) + 1) - dues.paidToDate;

/** Negative when it is paid ahead. */
export const arrearsOn = (dues: Dues, date: PlainDate): Cents =>
  sumOf(dues, countBefore(dues, date)) - dues.paidToDate;

/** Leaves the first installments behind, which changes no due date and no arrears. */
function passing(dues: Dues, count: number): Dues {
  if (count <= 0) return dues;
  return {
    ...dues,
    passed: dues.passed + dues.deferred + count,
    deferred: 0,
    billed: dues.billed.slice(count),
    paidToDate: dues.paidToDate - sumOf(dues, count),
  };
}

/** Begins again at the next due date. A part payment of it no longer counts. */
export const restarted = (dues: Dues): Dues => ({
  ...passing(dues, countPaid(dues)),
  ...{ paidToDate: 0n, feesTaken: 0n },
});

/** Begins again at the first due date from `date` on, with nothing owed from before. */
export const restartedFrom = (dues: Dues, date: PlainDate): Dues => ({
  ...dues,
  ...{ passed: dueBefore(dues, date), deferred: 0, billed: [], paidToDate: 0n, feesTaken: 0n },
});

/** Changes the payment for installments after `date` that are unpaid, and so leaves arrears alone. */
export function repriced(dues: Dues, payment: Cents, date: PlainDate): Dues {
  if (payment === dues.payment) return dues;
  const [due, paid] = [countThrough(dues, date), countPaid(dues)];
  const length = Math.min(Math.max(due, paid), loans.MAX_PAYMENTS);
  const billed = Array.from({ length }, (_, at) => amountOf(dues, at));
  return passing({ ...dues, billed, payment }, Math.min(due, paid));
}

/** Counts principal and interest that was paid on `date`, beside `toFees` that went to late fees. */
export function credited(
  before: Dues,
  { amount, toFees, paysAhead }: { amount: Cents; toFees: Cents; paysAhead: boolean },
  date: PlainDate,
): Dues {
  const late = countBefore(before, date);
  // No more than the coming payment counts, and the rest only lowers the principal.
  const most = maxCents(before.paidToDate, sumOf(before, late + 1));
  const paidToDate = before.paidToDate + amount;
  const after = { ...before, paidToDate: paysAhead ? paidToDate : minCents(paidToDate, most) };
  const paid = countPaid(after);
  const isWhole = sumOf(after, paid) === after.paidToDate;
  const short = maxCents(
    isWhole && amount > 0n ? 0n : lackingOf(after),
    sumOf(after, countThrough(after, date)) - after.paidToDate,
  );
  const settled = { ...after, feesTaken: minCents(before.feesTaken + toFees, short) };
  return !paysAhead && isWhole && paid >= late ? passing(settled, paid) : settled;
}
