/** A loan's side of a live transaction. */
import {
  formatAccountNumber,
  loans,
  Refusal,
  type Cents,
  type Context,
  type deposits,
} from '@estes/contracts';
import { accountClosed, type Situation } from '../accounts/account.ts';
import { legOf } from '../entries/entry.ts';
import { isClosed, type Loan } from './loan.ts';
import { obstacleToAdvance, obstacleToPayment, type LoanAttempt } from './obstacles.ts';

export interface LoanSide extends LoanAttempt {
  readonly isDebit: boolean;
}

/** `code` is the one that a share would have had, or a loan's that staff picked. */
export function legOfLoan(side: LoanSide, code: number): deposits.Leg {
  const { loan, amount, isDebit, principalOnly, interest, closeout, addOn } = side;
  const signed: Cents = isDebit ? amount : -amount;
  const leg = legOf(loan, signed, closeout && !isDebit ? loans.CODES.closeout : code);
  const asked = isDebit ? { addOn } : { principalOnly, interest };
  const entered = !isDebit && interest !== undefined ? 100 : 0;
  const { id, member, suffix } = loan;
  return { ...leg, code: (leg.code ?? code) + entered, loan: { id, member, suffix, ...asked } };
}

export function obstacleToLoanSide(
  situation: Situation,
  context: Context,
  side: LoanSide,
): Refusal | undefined {
  if (side.principalOnly && (side.closeout || side.interest !== undefined)) {
    return new Refusal('invalid_request', 'principalOnly: goes with no closeout and no interest.');
  }
  // Today's payoff would not be that day's, and the later postings would be left on a closed loan.
  const { method, interestFrom } = side.loan.debt;
  const isPassed = side.on < situation.day.postingDate && side.on < interestFrom;
  if (side.closeout && isPassed && method !== 'monthly_360') {
    const detail = `effectiveDate: of a closeout must not be before the last posting, on ${interestFrom}.`;
    return new Refusal('effective_date_refused', detail);
  }
  return side.isDebit
    ? obstacleToAdvance(situation, context, side)
    : obstacleToPayment(context, side);
}

/** The loans that an entry reached, unless one of them can no longer take its reversal. */
export function loansToUndo(situation: Situation, { legs }: deposits.Entry): Loan[] | Refusal {
  const found: Loan[] = [];
  for (const { loan: named, code = 0 } of legs) {
    if (!named) continue;
    const name = formatAccountNumber(named);
    const loan = situation
      .membership(named.member)
      ?.lending.loans.find(({ id }) => id === named.id);
    if (!loan) return new Refusal('not_reversible', `${name} has been purged.`);
    if (isClosed(loan) && !loans.isCloseout(code)) return accountClosed(loan);
    if (loan.locked) return new Refusal('account_locked', `${name} is locked.`);
    found.push(loan);
  }
  return found;
}
