import {
  addDays,
  loans,
  maxCents,
  minCents,
  sumCents,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { dueDatesIn } from '../dues/calendar.ts';
import { amountOf, countBefore, sumOf } from '../dues/dues.ts';
import { nextDueOf, owedOn } from '../state/standing.ts';
import { adding, type State } from '../state/state.ts';
import type { ActionOf } from './action.ts';
import { percentOf } from './payment-rules.ts';

/** A payment that went to an earlier late fee still counts, or fees would pyramid (12 CFR 1026.36(c)(2)). */
function unpaidOf(state: State, dueOn: PlainDate, on: PlainDate): Cents {
  const { dues } = state;
  const installment = countBefore(dues, dueOn);
  if (installment < 0) return 0n;
  const short = sumOf(dues, installment + 1) - dues.paidToDate - dues.feesTaken;
  return maxCents(0n, minCents(minCents(short, amountOf(dues, installment)), owedOn(state, on)));
}

/** Payments from the due date on go to this installment first, however old the arrears. */
function unpaidInWisconsin({ dues, recent }: State, dueOn: PlainDate): Cents {
  const installment = countBefore(dues, dueOn);
  const inGrace = sumCents(recent, ({ on, amount }) => (on >= dueOn ? amount : 0n));
  const carried = maxCents(0n, dues.paidToDate - inGrace - sumOf(dues, installment));
  return maxCents(0n, amountOf(dues, installment) - inGrace - carried - dues.feesTaken);
}

/** Fees count as interest under the cap, which the rate has already reached (50 USC 3937(d)(1)). */
const isOnActiveDuty = ({ specialRates }: State, date: PlainDate): boolean =>
  specialRates.some((each) => each.kind === 'active_duty' && loans.isRunning(each, date));

export function lateFeeOf(state: State, { on, dueOn, plan }: ActionOf<'late_fee'>): Cents {
  const unpaid = unpaidOf(state, dueOn, on);
  if (unpaid === 0n || isOnActiveDuty(state, dueOn)) return 0n;
  const base = {
    flat: () => unpaid,
    payment: () =>
      minCents(amountOf(state.dues, countBefore(state.dues, dueOn)), owedOn(state, on)),
    unpaid_part: () => unpaid,
    interest_due: () => loans.interestOn(state, on),
    wisconsin: () => minCents(unpaid, unpaidInWisconsin(state, dueOn)),
  }[plan.basis]();
  if (base === 0n) return 0n;
  const fee = maxCents(plan.minimum, plan.amount ?? percentOf(base, plan.percent ?? '0'));
  return minCents(fee, plan.maximum ?? fee);
}

/** The fees for installments that are short once `date` has ended, and whose grace ended by then. */
export function lateFeesAfter(
  state: State,
  plan: loans.LateFeePlan,
  date: PlainDate,
): ActionOf<'late_fee'>[] {
  const nextDueOn = nextDueOf(state);
  if (!nextDueOn) return [];
  const on = addDays(date, 1);
  const bounds = [nextDueOn, addDays(state.assessedThrough, 1), plan.from ?? nextDueOn];
  const from = bounds.reduce((a, b) => (a > b ? a : b));
  return dueDatesIn(state.dues, from, addDays(on, -plan.graceDays))
    .filter((dueOn) => dueOn <= (state.maturesOn ?? dueOn) && unpaidOf(state, dueOn, on) > 0n)
    .map((dueOn) => ({ kind: 'late_fee', on, dueOn, plan }));
}

export function withLateFees(state: State, change: Cents): State {
  const totals = adding(state, { lateFeesCharged: change });
  return { ...state, lateFees: state.lateFees + change, totals };
}
