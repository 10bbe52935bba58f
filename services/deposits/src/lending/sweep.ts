import {
  deposits,
  formatAccountNumber,
  isRefusal,
  maxCents,
  minCents,
  type AccountNumber,
  type Cents,
  type Refusal,
} from '@estes/contracts';
import { accountClosed, isOrdinary, type Account, type Situation } from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { NOTHING, skipped, type Closing, type Outcome } from '../close/steps.ts';
import { fundsIn } from '../debits/funds.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import { legOf, posting } from '../entries/entry.ts';
import { findLoan } from './find.ts';
import { creditIn, isClosed, lendsUnasked, payoffOf } from './loan.ts';
import { obstacleInLoan, obstacleToAdvance } from './obstacles.ts';

/** A sweep may pay anyone's loan, and draws only on the member's own line. */
export function objectionToLoanSweep(
  situation: Situation,
  account: Account,
  { partner, direction }: NonNullable<deposits.AccountTerms['sweep']>,
): Refusal | undefined {
  const loan = findLoan(situation, partner);
  if (isRefusal(loan)) return loan;
  if (isClosed(loan)) return accountClosed(loan);
  if (!isOrdinary(account)) return notEligible(account, 'be a side of this sweep');
  const mayDraw = loan.line !== null && loan.member === account.member;
  return direction === 'out' || mayDraw
    ? undefined
    : notEligible(loan, 'be drawn on by this sweep');
}

/** A surplus is a payment, up to the payoff. A shortage is an advance, up to the credit. */
export function sweepingLoan(
  { facts, context, date }: Closing,
  { account, partner, surplus }: { account: Account; partner: AccountNumber; surplus: Cents },
): Outcome {
  const loan = findLoan(facts, partner);
  if (isRefusal(loan)) return skipped(loan.code);
  if (!isOrdinary(account)) return skipped('account_not_eligible');
  const pays = surplus > 0n;
  if (pays && payoffOf(loan, date) === 0n) return NOTHING;
  if (pays ? loan.bankruptcy : !lendsUnasked(loan, date)) return skipped('account_not_eligible');
  const room = pays
    ? minCents(payoffOf(loan, date), fundsIn(account, facts, date))
    : creditIn(loan, date);
  const amount = maxCents(0n, minCents(room, pays ? surplus : -surplus));
  const system = deposits.METHODS.system_transfer;
  const code = pays ? 200 + system : deposits.codeOf('credit', 'transfer');
  const obstacle =
    obstacleTo(facts, context, { account, amount, code }) ??
    (pays
      ? obstacleInLoan(loan, context, 'to_only')
      : obstacleToAdvance(facts, context, { loan, amount, on: date }));
  if (obstacle) return skipped(obstacle.code);
  if (amount === 0n) return skipped('insufficient_funds');

  const [from, to] = (pays ? [account, loan] : [loan, account]).map(formatAccountNumber);
  const between = `from ${from ?? ''} to ${to ?? ''}`;
  const taken = pays ? amount : -amount;
  const post = posting(facts, context, {
    ...{ purpose: 'sweep', description: `Sweep ${between}`, closing: date },
    legs: [legOf(account, taken, code), legOf(loan, -taken, 100 + system)],
  });
  return { effects: [post], line: { amount, outcome: `Moved ${between}` } };
}
