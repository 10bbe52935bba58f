import { isLoanSuffix, minCents, type Cents } from '@estes/contracts';
import type { Account } from '../accounts/account.ts';
import { isAtMonthlyCap, isLoan, payoffOf, type Loan } from '../lending/loan.ts';
import { loanFor, partyFor, type Presented } from './destination.ts';

export interface Portion {
  readonly account: Account | Loan;
  readonly amount: Cents;
}

/** A loan takes no more than its payoff, and nothing in bankruptcy or beyond its monthly cap. */
function roomIn(loan: Loan, { facts, item, run }: Presented): Cents {
  const date = run.closing ?? facts.day.postingDate;
  return loan.bankruptcy || isAtMonthlyCap(loan, date)
    ? 0n
    : payoffOf(loan, item.effectiveDate < date ? item.effectiveDate : date);
}

/**
 * What a credit's portions take from its residual account: in order, and the last perhaps in part.
 * One whose account takes no deposit is passed over. An account has one portion, however often named.
 */
export function portionsOf(presented: Presented, residual: Account): Portion[] {
  const { direction, amount, terms } = presented.item;
  if (direction === 'debit' || !terms?.portions) return [];
  const taken = new Map<Account | Loan, Cents>();
  let left = amount;
  for (const wanted of terms.portions) {
    const most = minCents(wanted.amount, left);
    const find = isLoanSuffix(wanted.account.suffix) ? loanFor : partyFor;
    const account = most > 0n ? find(presented, wanted.account, most) : undefined;
    if (typeof account !== 'object') continue;
    const part = isLoan(account)
      ? minCents(most, roomIn(account, presented) - (taken.get(account) ?? 0n))
      : most;
    if (part === 0n) continue;
    left -= part;
    if (account.id !== residual.id) taken.set(account, (taken.get(account) ?? 0n) + part);
  }
  return [...taken].map(([account, part]) => ({ account, amount: part }));
}
