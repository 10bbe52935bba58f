import type { deposits, PlainDate } from '@estes/contracts';
import { balancesOf } from '../accounts/account.ts';
import { statusOf } from '../entries/entry.ts';
import type { Facts } from '../gate/rule.ts';

export const isExpired = (card: deposits.CardFacts, today: PlainDate): boolean =>
  today > card.validThrough;

/** The parts of a card's answer that come from the books as the decision left them. */
export function outcomeOf(
  after: Facts,
  card: deposits.CardFacts | undefined,
  entry: deposits.Entry | undefined,
): deposits.CardDecision {
  return {
    businessDate: after.day.postingDate,
    ...(entry && { entry: { id: entry.id, status: statusOf(after) } }),
    ...(card && { balances: balancesOf(after.account(card.accountId), after.now) }),
  };
}
