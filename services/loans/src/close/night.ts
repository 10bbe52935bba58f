/** What the close of a date does to one loan, beside the jobs. */
import {
  addDays,
  addMonths,
  loans,
  onDayOfMonth,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import type { Action } from '../actions/action.ts';
import { apply } from '../actions/apply.ts';
import { lateFeesAfter } from '../actions/late-fee.ts';
import { withPaymentReset } from '../actions/payment-rules.ts';
import { dueDatesIn } from '../dues/calendar.ts';
import { isBankrupt, nonAccrualOf } from '../loan/classification.ts';
import type { Loan } from '../loan/loan.ts';
import { nextDueOf } from '../state/standing.ts';
import { type State } from '../state/state.ts';
import { rateChangeOf } from './variable-rate.ts';

export interface Night {
  readonly date: PlainDate;
  readonly next: PlainDate;
  readonly settings: loans.Settings;
}

export const endsMonth = ({ date, next }: Night): boolean => next.slice(0, 7) > date.slice(0, 7);

/** A payment is set on the night of the due date before it. */
function paymentResets(state: State, { date, next }: Night): Action[] {
  if (state.paymentRule.kind === 'fixed' || !nextDueOf(state)) return [];
  const resets = dueDatesIn(state.dues, date, next).filter(
    (on) => withPaymentReset(state, on) !== state,
  );
  return resets.map((on) => ({ kind: 'payment_reset', on }));
}

/** A grace period that ends on a closed day lasts through the next business day. */
function lateFees({ state, details }: Loan, { date, settings }: Night): Action[] {
  const plan = settings.lateFeePlans.find(({ code }) => code === details.lateFeePlan);
  return plan && !isBankrupt(details) && !details.locked ? lateFeesAfter(state, plan, date) : [];
}

/** Five percent of the balance, rounded down to a hundred dollars. */
export const fivePercentOf = (balance: Cents): Cents => (balance / 2_000_00n) * 100_00n;

function pledgeReset({ state: { pledge, principal } }: Loan, night: Night): Action[] {
  const amount = fivePercentOf(principal);
  if (pledge?.declines !== 'five_percent' || pledge.amount === amount || !endsMonth(night))
    return [];
  return [{ kind: 'amend', on: night.date, changes: { pledge: { ...pledge, amount } } }];
}

/** In order of date. */
export function actionsOf(loan: Loan, night: Night): Action[] {
  const rate = rateChangeOf(loan, night.settings, night);
  const all = [
    pledgeReset(loan, night),
    rate ?? [],
    paymentResets(rate ? apply(loan.state, rate) : loan.state, night),
    lateFees(loan, night),
  ];
  return all.flat().sort((a, b) => a.on.localeCompare(b.on));
}

/** The close accrues for its date and the closed days after it, but not into another month. */
export function accrualOf(loan: Loan, night: Night): Cents {
  const { date, next, settings } = night;
  if (nonAccrualOf(loan, settings, date)) return 0n;
  const until = endsMonth(night) ? addMonths(onDayOfMonth(date, 1), 1) : next;
  // A month's interest that is owed from the first is not earned in the month before.
  return loans.interestOn(
    loan.state,
    loan.state.method === 'monthly_360' ? addDays(until, -1) : until,
  );
}
