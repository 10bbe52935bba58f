import { loans, type PlainDate } from '@estes/contracts';
import { apply } from '../actions/apply.ts';
import { END_OF_TIME } from '../dues/calendar.ts';
import { lackingOf } from '../dues/dues.ts';
import { nextDueOf, owedOn } from '../state/standing.ts';
import type { State } from '../state/state.ts';

const BY_TRANSFER = 303;

/**
 * The principal and interest that is left, if each installment is paid when due and any arrears
 * `today`. It applies the very actions that real payments are, so the two cannot differ. A loan that
 * would never be repaid ends with a balance.
 */
export function scheduleOf(loan: State, today: PlainDate): loans.Installment[] {
  let state: State = { ...loan, lateFees: 0n, escrowPayment: 0n, escrowOwed: 0n, paysAhead: true };
  const schedule: loans.Installment[] = [];
  for (let dueOn; (dueOn = nextDueOf(state)) && dueOn < END_OF_TIME;) {
    if (schedule.length === loans.MAX_PAYMENTS) break;
    const on = dueOn > today ? dueOn : today;
    const [owed, lacking] = [owedOn(state, on), lackingOf(state.dues)];
    const amount = dueOn === state.maturesOn || owed < lacking ? owed : lacking;
    const paid = apply(state, { kind: 'payment', on, amount, code: BY_TRANSFER });
    const principal = state.principal - paid.principal;
    const balance = paid.principal;
    schedule.push({ dueOn, amount, interest: amount - principal, principal, balance });
    state = paid.paymentRule.kind === 'fixed' ? paid : apply(paid, { kind: 'payment_reset', on });
  }
  return schedule;
}
