import type { deposits } from '@estes/contracts';
import { balancesOf, type Account } from '../accounts/account.ts';
import { statusOf } from '../entries/entry.ts';
import type { Facts } from '../gate/rule.ts';

export function balancesShown(account: Account, now: Date): deposits.CardDecision['balances'] {
  return { kind: account.kind, ...balancesOf(account, now) };
}

/** The parts of a card's answer that come from the books as the decision left them. */
export function outcomeOf(
  after: Facts,
  accountId: string | undefined,
  entry: deposits.Entry | undefined,
): deposits.CardDecision {
  return {
    businessDate: after.day.postingDate,
    entry: entry && { id: entry.id, status: statusOf(after) },
    balances: accountId ? balancesShown(after.account(accountId), after.now) : undefined,
  };
}
