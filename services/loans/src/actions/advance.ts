import { addDays, loans } from '@estes/contracts';
import { restarted, restartedFrom } from '../dues/dues.ts';
import { nextDueOf } from '../state/standing.ts';
import { adding, type State } from '../state/state.ts';
import type { ActionOf } from './action.ts';
import { withPaymentReset } from './payment-rules.ts';

/** Issues that begin the count of what is paid again. */
const RESTARTING = new Set([702, 703, 706, 722, 740]);

/** The least notice of a payment that 12 CFR 1026.5(b)(2)(ii) allows on a credit card. */
const DAYS_TO_FIRST_PAYMENT = 21;

/** The money has been paid out, so nothing here can refuse it: a closed loan opens again. */
export function advancing(before: State, { on, amount, code, addOn }: ActionOf<'advance'>): State {
  const { chargeOff } = before;
  const closingCharges = on === before.openedOn ? before.closingCharges : null;
  if (chargeOff) {
    const more = { ...chargeOff, principal: chargeOff.principal + amount };
    const totals = adding(before, { writtenOff: amount });
    return { ...before, closedOn: null, chargeOff: more, totals };
  }
  const { interest, points, fee } = closingCharges ?? { interest: 0n, points: 0n, fee: 0n };
  const isCharge = (loans.CHARGES as readonly number[]).includes(code);
  const state = loans.reckoned(before, on);
  const after: State = {
    ...state,
    ...{ closedOn: null, closingCharges: null },
    principal: state.principal + amount + interest + points + fee,
    // With no principal yet there was nothing to reckon, and a short first month keeps its credit.
    interestOwing: closingCharges ? before.interestOwing : state.interestOwing,
    interestFrom: closingCharges ? before.interestFrom : state.interestFrom,
    unfinanced: state.unfinanced + (state.dwelling && loans.isPremium(code) ? amount : 0n),
    dues: RESTARTING.has(code) ? restarted(state.dues) : state.dues,
    lastAdvanceOn: isCharge ? state.lastAdvanceOn : on,
    lastAction: addOn && !closingCharges ? 'add_on' : state.lastAction,
    totals: adding(state, { interestPaid: interest, points, originationFees: fee }),
  };
  if (closingCharges || !state.line || nextDueOf(state)) return after;
  // A line that owed nothing was never late, however many due dates went by.
  const dues = restartedFrom(after.dues, addDays(on, DAYS_TO_FIRST_PAYMENT));
  return withPaymentReset({ ...after, dues }, on);
}
