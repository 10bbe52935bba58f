/** What a change in a loan means in the ledger. It is all read from the states before and after. */
import { ledger, loans, maxCents, minCents, type Cents, type deposits } from '@estes/contracts';
import type { Loan } from '../loan/loan.ts';
import type { State, Totals } from '../state/state.ts';

export const LATE_FEE_INCOME = '131200';

export interface Parts extends loans.Parts {
  readonly points: Cents;
}

export interface Change {
  readonly before: State;
  readonly after: State;
}

export const growthOf = ({ before, after }: Change, total: keyof Totals): Cents =>
  after.totals[total] - before.totals[total];

export const partsOf = (change: Change): Parts => ({
  principal: change.after.principal - change.before.principal,
  interest: -growthOf(change, 'interestPaid'),
  lateFee: -growthOf(change, 'lateFeesPaid'),
  escrow: -growthOf(change, 'escrow'),
  excess: -growthOf(change, 'excess'),
  recovery: -growthOf(change, 'recovered'),
  points: growthOf(change, 'points'),
});

/** One leg for each account, and none for nothing. */
export function netted(legs: readonly (readonly [string, Cents])[]): deposits.Leg[] {
  const net = new Map<string, Cents>();
  for (const [account, amount] of legs) net.set(account, (net.get(account) ?? 0n) + amount);
  return [...net].flatMap(([ledgerAccount, amount]) => (amount ? { ledgerAccount, amount } : []));
}

/**
 * `funding` is the debit that pays for the change. Interest that is paid comes out of what the ledger
 * has accrued, and any more is income at once. A loan that owes nothing has nothing accrued.
 */
export function legsOf(
  { controlAccount, accrued }: Pick<Loan, 'controlAccount' | 'accrued'>,
  change: Change,
  funding: { ledgerAccount: string; amount: Cents },
): { legs: deposits.Leg[]; accrued: Cents } {
  const { principal, interest, lateFee, escrow, excess, recovery, points } = partsOf(change);
  const owesNothing = change.after.principal === 0n && change.after.interestOwing <= 0n;
  const released = owesNothing ? accrued : minCents(accrued, maxCents(0n, -interest));
  const legs = netted([
    [funding.ledgerAccount, funding.amount],
    [controlAccount, principal],
    [loans.ACCRUED_INTEREST, -released],
    [loans.INCOME_ACCOUNTS[controlAccount], released + interest - points],
    [LATE_FEE_INCOME, lateFee],
    [ledger.OFFSETS.fee_income, -growthOf(change, 'originationFees')],
    [ledger.OFFSETS.allowance_for_losses, growthOf(change, 'writtenOff') + recovery],
    [loans.CLEARING_ACCOUNT, escrow + excess],
  ]);
  return { legs, accrued: accrued - released };
}
