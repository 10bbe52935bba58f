import type { deposits } from '@estes/contracts';
import type { Account, Situation } from '../accounts/account.ts';
import { balancesOf } from '../balances/available.ts';
import { statusOf } from '../entries/entry.ts';
import type { Facts } from '../gate/rule.ts';

export function balancesShown(
  account: Account,
  situation: Situation,
): deposits.CardDecision['balances'] {
  return { kind: account.kind, ...balancesOf(account, situation) };
}

/** The parts of a card's answer that come from the books as the decision left them. */
export function outcomeOf(
  after: Facts,
  accountId: string | undefined,
  entry: deposits.Entry | undefined,
): deposits.CardDecision {
  const account = after.accountIfAny(accountId ?? null);
  return {
    businessDate: after.day.postingDate,
    entry: entry && { id: entry.id, status: statusOf(after) },
    balances: account && balancesShown(account, after),
  };
}
