/** Payments that Estes sets by itself. */
import {
  addDays,
  dateParts,
  loans,
  maxCents,
  millionths,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { dueBefore, dueDate } from '../dues/calendar.ts';
import { arrearsOn, repriced } from '../dues/dues.ts';
import type { State } from '../state/state.ts';
import { levelPayment } from '../terms/level-payment.ts';

export const percentOf = (amount: Cents, percent: string): Cents =>
  loans.halfUp(amount * millionths(percent), 1_000_000n);

/** The first due date after `date`. */
export const dueAfter = ({ dues }: State, date: PlainDate): PlainDate =>
  dueDate(dues, dueBefore(dues, addDays(date, 1)));

/** Only a new rate is a reason to, or the payment would wander by a cent each month. */
function reamortized(state: State, date: PlainDate): Cents | undefined {
  const { dues, maturesOn, payments, balloon } = state;
  const rate = loans.rateOn(state, date);
  if (millionths(rate) === millionths(state.amortizedAt) || !maturesOn) return undefined;
  const gone = dueBefore(dues, addDays(date, 1));
  const left = (balloon && payments ? payments : dueBefore(dues, addDays(maturesOn, 1))) - gone;
  // Arrears are still to be paid as they were billed, so their principal is not spread again.
  const owed = state.principal + loans.interestOn(state, date);
  const spread = owed - maxCents(0n, arrearsOn(dues, addDays(date, 1)));
  if (left < 1 || spread <= 0n) return undefined;
  return maxCents(1n, levelPayment({ amount: spread, rate, count: left }, dues));
}

function paymentAfter(state: State, date: PlainDate): Cents | undefined {
  const rule = state.paymentRule;
  switch (rule.kind) {
    case 'fixed':
      return undefined;
    case 'percent_of_balance':
      return maxCents(rule.minimum, percentOf(state.principal, rule.percent));
    case 'by_month':
      return rule.amounts[dateParts(dueAfter(state, date)).month - 1] ?? undefined;
    case 'reamortize':
      return reamortized(state, date);
  }
}

/** Sets the payment for the installments after `date`. It gives the same state if nothing changes. */
export function withPaymentReset(state: State, date: PlainDate): State {
  const payment = paymentAfter(state, date) ?? state.dues.payment;
  if (payment === state.dues.payment) return state;
  const amortizedAt = loans.rateOn(state, date);
  return { ...state, amortizedAt, dues: repriced(state.dues, payment, date) };
}

export function afterPosting(state: State, date: PlainDate): State {
  const rule = state.paymentRule;
  const follows = rule.kind === 'percent_of_balance' && rule.after === 'posting';
  return follows && !state.chargeOff ? withPaymentReset(state, date) : state;
}
