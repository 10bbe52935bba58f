/** The gate's copy of a loan: what `loans` last said, and the money that has been sent since. */
import {
  daysBetween,
  loans,
  maxCents,
  minCents,
  money,
  plainDate,
  sparse,
  type Cents,
  type deposits,
  type PlainDate,
} from '@estes/contracts';
import { z } from 'zod';

/** `loans` never overwrites these, so no event can free credit that the gate has spent. */
const kept = z.object({
  sent: loans.crossed,
  /** A closeout is in flight. */
  closedOut: z.boolean(),
  automatic: z.object({ month: z.string(), count: z.int() }).nullable(),
  /** The latest due date whose transfer has been made. */
  transferredFor: plainDate.nullable(),
});

const loan = loans.facts.extend(kept.shape);
export type Loan = Readonly<z.output<typeof loan>>;

const lending = z.object({
  /** On the principal of all the member's loans. */
  limit: money.nullable(),
  loans: z.array(loan).readonly(),
  /** Those that are being purged. They take no entries, and still hold their suffixes. */
  withdrawn: z.array(loan).readonly().optional(),
  /** A month's transfers from this member's shares, to anyone's loans. */
  transfers: z
    .array(
      z.object({
        loanId: z.string(),
        suffix: z.int(),
        amount: money,
        postedOn: plainDate.optional(),
      }),
    )
    .readonly(),
});
export type Lending = Readonly<z.output<typeof lending>>;

export const NO_LENDING: Lending = { limit: null, loans: [], transfers: [] };
export const LENDING = sparse(lending, NO_LENDING);

export const newLoan = (facts: loans.Facts): Loan => ({
  ...{ sent: facts.received, closedOut: false, automatic: null, transferredFor: null },
  ...facts,
});

export const isLoan = (party: unknown): party is Loan =>
  typeof party === 'object' && party !== null && 'debt' in party;

export const isClosed = ({ status, closedOut }: Loan): boolean => status === 'closed' || closedOut;

/** The shares that secured it may have gone to close it. */
export const pledgeOf = ({ pledge, closedOut }: Loan): Cents => (closedOut ? 0n : pledge);

export const isCreditCard = ({ suffix }: Loan): boolean => suffix >= 40 && suffix <= 44;

const paying = ({ sent, received }: Loan): Cents => sent.credits - received.credits;
const advancing = ({ sent, received }: Loan): Cents => sent.debits - received.debits;

export const isSettled = (loan: Loan): boolean => paying(loan) === 0n && advancing(loan) === 0n;

export const payoffOf = (loan: Loan, date: PlainDate): Cents =>
  maxCents(0n, loans.payoffOn(loan.debt, date) + advancing(loan) - paying(loan));

/** A payment in flight goes to fees and interest first, as it will when it is booked. */
export function principalOf(loan: Loan, date: PlainDate): Cents {
  const { debt } = loan;
  const repaid = maxCents(0n, paying(loan) - (loans.payoffOn(debt, date) - debt.principal));
  return maxCents(0n, debt.principal + advancing(loan) - repaid);
}

export const balanceOfLoan = (loan: Loan, date: PlainDate): Cents =>
  loan.status === 'charged_off' ? 0n : principalOf(loan, date);

export const hasExpired = ({ line }: Loan, date: PlainDate): boolean =>
  line !== null && line.expiresOn !== null && date >= line.expiresOn;

/** Negative when it is over its limit. */
export function creditIn(loan: Loan, date: PlainDate): Cents {
  const isOpen = loan.status === 'open' && !loan.closedOut && !hasExpired(loan, date);
  return loan.line && isOpen ? loan.line.limit - principalOf(loan, date) : 0n;
}

export function balancesOfLoan(loan: Loan, date: PlainDate): { balance: Cents; available: Cents } {
  return { balance: balanceOfLoan(loan, date), available: maxCents(0n, creditIn(loan, date)) };
}

/** A payment after hours cures at once. Its due date is near enough until `loans` gives the true one. */
export function daysLateOf(loan: Loan, date: PlainDate): number {
  const { due, debt } = loan;
  if (!due || due.on >= date) return 0;
  const beyond = paying(loan) - debt.lateFees - due.lacking;
  if (paying(loan) > 0n && payoffOf(loan, date) === 0n) return 0;
  if (beyond < 0n || (debt.maturesOn && date > debt.maturesOn)) return daysBetween(due.on, date);
  const cured = Math.min(1 + Number(beyond / due.payment), loans.MAX_PAYMENTS);
  return Math.max(0, daysBetween(due.on, date) - cured * due.days);
}

/** Whether cover or a sweep may draw on it. */
export const lendsUnasked = (loan: Loan, date: PlainDate): boolean =>
  !loan.bankruptcy && daysLateOf(loan, date) === 0;

/** By the present payment and evenly spaced due dates, which is near enough for a report. */
export function pastDueOf(loan: Loan, date: PlainDate): Cents {
  const [{ due }, days] = [loan, daysLateOf(loan, date)];
  if (!due || days === 0) return 0n;
  const later = BigInt(Math.floor((daysBetween(due.on, date) - 1) / due.days));
  return minCents(payoffOf(loan, date), due.lacking + later * due.payment - paying(loan));
}

const monthOf = (date: PlainDate): string => date.slice(0, 7);

const automaticIn = ({ automatic }: Loan, date: PlainDate): number =>
  automatic?.month === monthOf(date) ? automatic.count : 0;

export const isAtMonthlyCap = (loan: Loan, date: PlainDate): boolean =>
  loan.monthlyCap !== null && automaticIn(loan, date) >= loan.monthlyCap;

const isAutomatic = ({ purpose }: deposits.Entry, code: number): boolean =>
  purpose === 'ach' || purpose === 'payroll' || code % 1000 === loans.CODES.scheduled_transfer;

export function afterLeg(loan: Loan, entry: deposits.Entry, leg: deposits.Leg): Loan {
  const { amount, code = 0 } = leg;
  const { businessDate, effectiveDate, reverses } = entry;
  // A transfer that is made ahead of a closed first of the month counts in that month.
  const date = effectiveDate > businessDate ? effectiveDate : businessDate;
  const { credits, debits } = loan.sent;
  // The close of a month's last day posts after live work has begun the next month's count.
  const counts = isAutomatic(entry, code) && monthOf(date) >= (loan.automatic?.month ?? '');
  const count = Math.max(0, automaticIn(loan, date) + (amount < 0n ? 1 : -1));
  const closes = loans.isCloseout(code % 1000);
  return {
    ...loan,
    sent:
      amount < 0n ? { credits: credits - amount, debits } : { credits, debits: debits + amount },
    status: closes && reverses && loan.status === 'closed' ? 'open' : loan.status,
    closedOut: closes ? !reverses : loan.closedOut,
    automatic: counts ? { month: monthOf(date), count } : loan.automatic,
    transferredFor: leg.loan?.dueOn && !reverses ? leg.loan.dueOn : loan.transferredFor,
  };
}
