import { addDays, loans, minCents, type PlainDate } from '@estes/contracts';
import { dueBefore, dueDate } from '../dues/calendar.ts';
import { arrearsOn, countPaid, repriced, type Dues } from '../dues/dues.ts';
import { firstDelinquencyOn } from '../state/standing.ts';
import { adding, isOver, type State } from '../state/state.ts';
import { oddDaysOf } from '../terms/odd-days.ts';
import type { Action, ActionOf } from './action.ts';
import { advancing } from './advance.ts';
import { lateFeeOf, withLateFees } from './late-fee.ts';
import { afterPosting, withPaymentReset } from './payment-rules.ts';
import { closed, paying } from './payment.ts';
import { changingRate } from './rates.ts';

function changingPayment({ dues }: State, change: ActionOf<'payment_change'>): Dues {
  const { on, payment, adjustDelinquency } = change;
  const changed = { ...dues, payment, billed: [] };
  if (!adjustDelinquency) return changed;
  const paidToDate = dues.paidToDate + arrearsOn(changed, on) - arrearsOn(dues, on);
  // Arrears can outgrow all that a lower payment would have come to.
  return paidToDate < 0n ? repriced(dues, payment, addDays(on, -1)) : { ...changed, paidToDate };
}

/** A loan that matures with its last installment keeps as many as it had left. */
function extended(state: State, dues: Dues): State {
  const { maturesOn, balloon, line } = state;
  const moved: State = { ...state, dues, lastAction: 'extension' };
  if (!maturesOn || balloon || line) return moved;
  const nextOf = (each: Dues): number => each.passed + each.deferred + countPaid(each);
  const left = Math.max(0, dueBefore(state.dues, maturesOn) - nextOf(state.dues));
  return { ...moved, maturesOn: dueDate(dues, nextOf(dues) + left) };
}

function refinancing(before: State, { on, terms }: ActionOf<'refinance'>): State {
  const state = { ...loans.reckoned(before, on), ...terms };
  const { interest, interestFrom } = oddDaysOf(state, state.interestFrom, terms.dues.firstDueOn);
  return {
    ...state,
    ...{ interestOwing: state.interestOwing + interest, interestFrom },
    ...{ openedOn: on, originalRate: terms.rate, originalFirstDueOn: terms.dues.firstDueOn },
    ...{ amortizedAt: terms.rate, anniversary: null, assessedThrough: on, escrowOwed: 0n },
    specialRates: state.specialRates.filter(({ kind }) => kind === 'active_duty'),
    lastAction: 'refinance',
  };
}

function chargingOff(state: State, { on, reason }: ActionOf<'charge_off'>): State {
  if (state.chargeOff) return state;
  const { principal, lateFees } = state;
  const interest = loans.interestOn(state, on);
  return {
    ...state,
    ...{ principal: 0n, unfinanced: 0n, interestOwing: 0n, lateFees: 0n, escrowOwed: 0n },
    pledge: null,
    chargeOff: { on, reason, principal, interest, lateFees, recovered: 0n },
    totals: adding(state, { writtenOff: principal }),
  };
}

function taking(state: State, action: Action): State {
  const { on } = action;
  switch (action.kind) {
    case 'payment':
      return afterPosting(paying(state, action), on);
    case 'advance':
      return afterPosting(advancing(state, action), on);
    case 'late_fee':
      return { ...withLateFees(state, lateFeeOf(state, action)), assessedThrough: action.dueOn };
    case 'waiver':
      return withLateFees(state, -minCents(action.amount, state.lateFees));
    case 'rate':
      return changingRate(state, action);
    case 'special_rate': {
      const settled = loans.reckoned(state, on);
      const others = state.specialRates.filter(({ kind }) => kind !== action.special.kind);
      return { ...settled, specialRates: [...others, action.special] };
    }
    case 'payment_change':
      return { ...state, dues: changingPayment(state, action) };
    case 'payment_reset':
      return withPaymentReset(state, on);
    case 'due_date':
      return extended(state, {
        ...state.dues,
        ...{ firstDueOn: action.nextDueOn, passed: 0, deferred: 0, billed: [] },
        ...{ paidToDate: 0n, feesTaken: 0n },
      });
    case 'skip':
      return extended(state, { ...state.dues, deferred: state.dues.deferred + action.payments });
    case 'refinance':
      return refinancing(state, action);
    case 'amend':
      return { ...state, ...action.changes, ...(isOver(state) && { pledge: null }) };
    case 'charge_off':
      return chargingOff(state, action);
    case 'close':
      return loans.payoffOn(state, on) === 0n ? closed(state, on) : state;
    case 'reopen':
      return { ...state, closedOn: null };
  }
}

const noting = (state: State, date: PlainDate): State => ({
  ...state,
  firstDelinquentOn: firstDelinquencyOn(state, date),
});

/** It never refuses. Whoever asks for an action checks it first, and a recomputation cannot. */
export function apply(state: State, action: Action): State {
  const after = noting(taking(noting(state, action.on), action), action.on);
  return { ...after, asOf: action.on > state.asOf ? action.on : state.asOf };
}
