/** Every reason to refuse money to or from a loan. The first that applies is the answer. */
import {
  formatAccountNumber,
  formatDollars,
  lacking,
  loans,
  maxCents,
  Refusal,
  sumCents,
  unapproved,
  type AccountNumber,
  type Cents,
  type Context,
  type deposits,
  type PlainDate,
  type RefusalCode,
} from '@estes/contracts';
import {
  accountClosed,
  noSuchAccount,
  ownerOf,
  primaryOf,
  type Situation,
} from '../accounts/account.ts';
import { noPrimaryShare } from '../accounts/opening.ts';
import { obstacleOfDelinquency, obstacleToRecipients } from '../debits/obstacles.ts';
import {
  balanceOfLoan,
  creditIn,
  hasExpired,
  isClosed,
  payoffOf,
  principalOf,
  type Loan,
} from './loan.ts';

export interface LoanAttempt extends deposits.LoanOptions {
  readonly loan: Loan;
  readonly amount: Cents;
  /** Its effective date. */
  readonly on: PlainDate;
  /** The accounts that its transaction credits. */
  readonly payees?: readonly AccountNumber[];
  /** What its transaction has already advanced on the member's other loans. */
  readonly alsoLent?: Cents;
}

const no = (code: RefusalCode, loan: Loan, why: string): Refusal =>
  new Refusal(code, `${formatAccountNumber(loan)} ${why}.`);

/** Whether it takes postings at all, from that channel and in that direction. */
export function obstacleInLoan(
  loan: Loan,
  { channel }: Context,
  way: 'from_only' | 'to_only',
): Refusal | undefined {
  if (channel === 'self_service' && loan.hidden) return noSuchAccount(loan);
  if (isClosed(loan)) return accountClosed(loan);
  if (loan.locked) return no('account_locked', loan, 'is locked');
  if (channel !== 'self_service' || ['allowed', way].includes(loan.selfServiceTransfers)) {
    return undefined;
  }
  return no('channel_not_allowed', loan, 'is not open to this transfer by self-service');
}

export function obstacleToPayment(context: Context, attempt: LoanAttempt): Refusal | undefined {
  const { loan, amount, on, principalOnly, interest, closeout } = attempt;
  const obstacle = obstacleInLoan(loan, context, 'to_only');
  if (obstacle) return obstacle;
  const replaced = interest === undefined ? 0n : interest - loans.interestOn(loan.debt, on);
  const payoff = maxCents(0n, payoffOf(loan, on) + replaced);
  if (amount > payoff) {
    return no('payment_over_payoff', loan, `is paid off by ${formatDollars(payoff)} on ${on}`);
  }
  if (closeout && amount < payoff) {
    return no('payment_under_payoff', loan, `needs ${formatDollars(payoff)} to close on ${on}`);
  }
  const principal = principalOf(loan, on);
  if (principalOnly && amount > principal) {
    return no('payment_over_payoff', loan, `has ${formatDollars(principal)} of principal`);
  }
  if (interest === undefined) return undefined;
  return unapproved(context, 'loan_interest', 'The interest is entered, and not computed.');
}

/** Whether anything may be lent to the member, on a new loan or an old one. */
export function obstacleToLending(situation: Situation, member: number): Refusal | undefined {
  const primary = primaryOf(situation.membership(member));
  if (!primary) return noPrimaryShare(member);
  const detail = `${formatAccountNumber(primary)} is blocked, so nothing can be lent.`;
  return primary.terms.lock === 'blocked' ? new Refusal('account_locked', detail) : undefined;
}

function obstacleInCredit(context: Context, attempt: LoanAttempt): Refusal | undefined {
  const { loan, amount, on, addOn } = attempt;
  if (loan.status === 'charged_off') return no('account_closed', loan, 'has been charged off');
  if (!loan.line) {
    const why = 'is not a line of credit, and takes only an advance marked addOn';
    return addOn ? lacking(context, 'loans.book') : no('not_a_credit_line', loan, why);
  }
  if (hasExpired(loan, on)) {
    return no('credit_line_expired', loan, `expired on ${loan.line.expiresOn ?? on}`);
  }
  const credit = maxCents(0n, creditIn(loan, on));
  if (amount <= credit) return undefined;
  const why = `has ${formatDollars(credit)} of credit available`;
  return context.employee
    ? unapproved(context, 'loan_limit', `${formatAccountNumber(loan)} ${why}.`)
    : no('insufficient_funds', loan, `${why}, which is less than ${formatDollars(amount)}`);
}

function overLimits(
  situation: Situation,
  context: Context,
  { loan, amount, on, alsoLent = 0n }: LoanAttempt,
): Refusal | undefined {
  const most = context.employee?.maxLoanIssueCents;
  if (most !== undefined && amount > BigInt(most)) {
    const why = `The teller may issue up to ${formatDollars(BigInt(most))}.`;
    const refusal = unapproved(context, 'over_limit', why);
    if (refusal) return refusal;
  }
  const { limit, loans: all } = ownerOf(loan, situation).lending;
  if (limit === null || context.channel !== 'staff') return undefined;
  if (amount + alsoLent + sumCents(all, (each) => balanceOfLoan(each, on)) <= limit)
    return undefined;
  return unapproved(context, 'loan_limit', `The member may owe up to ${formatDollars(limit)}.`);
}

export function obstacleToAdvance(
  situation: Situation,
  context: Context,
  attempt: LoanAttempt,
): Refusal | undefined {
  const { loan, payees = [] } = attempt;
  const { terms } = ownerOf(loan, situation);
  const admitted = context.channel !== 'self_service' || terms.selfService || terms.voice;
  const isBarred = context.channel !== 'staff' && (terms.deceased || !admitted);
  // Back-dating must not reach a day before the line expired, or before it was drawn on.
  const { postingDate } = situation.day;
  const today = context.channel === 'staff' ? { ...attempt, on: postingDate } : attempt;
  return (
    obstacleInLoan(loan, context, 'from_only') ??
    obstacleToLending(situation, loan.member) ??
    (isBarred ? no('channel_not_allowed', loan, 'can be drawn on only by staff') : undefined) ??
    obstacleToRecipients(situation, context, loan, payees) ??
    obstacleInCredit(context, today) ??
    obstacleOfDelinquency(situation, context, loan) ??
    overLimits(situation, context, today)
  );
}
