/** How a loan stands on a date. Nothing here is stored, so nothing has to be brought up to date. */
import {
  addDays,
  daysBetween,
  formatCents,
  loans,
  maxCents,
  millionths,
  minCents,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { arrearsOn, countBefore, countPaid, dateOf, lackingOf, sumOf } from '../dues/dues.ts';
import type { State } from './state.ts';

export interface Standing {
  readonly nextDueOn: PlainDate | null;
  readonly delinquent: Cents;
  readonly daysLate: number;
  readonly paidAhead: Cents;
}

const NOTHING_DUE: Standing = { nextDueOn: null, delinquent: 0n, daysLate: 0, paidAhead: 0n };

/** Late fees are no part of any amount that is due. */
export const owedOn = (state: State, date: PlainDate): Cents =>
  state.principal + loans.interestOn(state, date);

export function nextDueOf({ dues, maturesOn, principal, interestOwing }: State): PlainDate | null {
  if (principal === 0n && interestOwing <= 0n) return null;
  const next = dateOf(dues, countPaid(dues));
  return maturesOn && maturesOn < next ? maturesOn : next;
}

export function standingOn(state: State, date: PlainDate): Standing {
  const nextDueOn = nextDueOf(state);
  if (!nextDueOn) return NOTHING_DUE;
  const owed = owedOn(state, date);
  const matured = state.maturesOn !== null && date > state.maturesOn;
  const arrears = matured ? owed : arrearsOn(state.dues, date);
  const delinquent = minCents(owed, maxCents(0n, arrears));
  const daysLate = delinquent > 0n ? daysBetween(nextDueOn, date) : 0;
  return { nextDueOn, delinquent, daysLate, paidAhead: maxCents(0n, -arrears) };
}

export function firstDelinquencyOn(state: State, date: PlainDate): PlainDate | null {
  const { nextDueOn, daysLate } = standingOn(state, date);
  const { firstDelinquentOn, keepsDelinquency, chargeOff } = state;
  if (nextDueOn && daysLate > 0) return firstDelinquentOn ?? addDays(nextDueOn, 1);
  return keepsDelinquency || chargeOff ? firstDelinquentOn : null;
}

/** The arrears with their escrow. */
export function arrearsWithEscrow(state: State, date: PlainDate): Cents {
  const { delinquent } = standingOn(state, date);
  if (delinquent === 0n) return 0n;
  const unpaid = Math.max(0, countBefore(state.dues, date) - countPaid(state.dues));
  return delinquent + state.escrowOwed + state.escrowPayment * BigInt(unpaid);
}

/** The arrears and the next payment. A loan that is paid ahead is still billed one. */
export function amountDueOn(state: State, date: PlainDate): Cents {
  const { dues, maturesOn } = state;
  const next = nextDueOf(state);
  if (!next) return 0n;
  const late = countBefore(dues, date);
  if (maturesOn && (next >= maturesOn || dateOf(dues, Math.max(0, late)) >= maturesOn)) {
    return owedOn(state, date > maturesOn ? date : maturesOn);
  }
  const asked = maxCents(sumOf(dues, late + 1) - dues.paidToDate, lackingOf(dues));
  const installments = BigInt(Math.max(1, late + 1 - countPaid(dues)));
  const escrow = state.escrowOwed + state.escrowPayment * installments;
  return minCents(asked, owedOn(state, date > next ? date : next)) + escrow;
}

/** As in `0.5` of a payment. */
export function inPayments(amount: Cents, { dues }: State): string {
  return formatCents(loans.halfUp(amount * 10n, dues.payment) * 10n).slice(0, -1);
}

/** In dollars, to four places. */
export function dailyInterestOn(debt: loans.Debt, date: PlainDate): string {
  const yearly = (debt.principal - debt.unfinanced) * millionths(loans.rateOn(debt, date));
  const digits = String(loans.halfUp(yearly, loans.daysInYear(debt) * 10_000n)).padStart(5, '0');
  return `${digits.slice(0, -4)}.${digits.slice(-4)}`;
}

/** The month-end slot, by the customary 30.41 days. */
export const monthsLate = (daysLate: number): number => Math.min(9, Math.round(daysLate / 30.41));
