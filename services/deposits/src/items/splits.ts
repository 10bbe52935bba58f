import { minCents, type Cents } from '@estes/contracts';
import type { Account } from '../accounts/account.ts';
import { partyFor, type Presented } from './destination.ts';

export interface Portion {
  readonly account: Account;
  readonly amount: Cents;
}

/**
 * What a credit's portions take from its residual account: in order, and the last perhaps in part.
 * One whose account takes no deposit is passed over. An account has one portion, however often named.
 */
export function portionsOf(presented: Presented, residual: Account): Portion[] {
  const { direction, amount, terms } = presented.item;
  if (direction === 'debit' || !terms?.portions) return [];
  const taken = new Map<Account, Cents>();
  let left = amount;
  for (const wanted of terms.portions) {
    const part = minCents(wanted.amount, left);
    const account = part > 0n ? partyFor(presented, wanted.account, part) : undefined;
    if (typeof account !== 'object') continue;
    left -= part;
    if (account.id !== residual.id) taken.set(account, (taken.get(account) ?? 0n) + part);
  }
  return [...taken].map(([account, part]) => ({ account, amount: part }));
}
