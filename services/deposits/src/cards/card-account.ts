import { deposits, type PlainDate } from '@estes/contracts';
import type { Account, Membership } from '../accounts/account.ts';

export const isExpired = (card: deposits.CardFacts, today: PlainDate): boolean =>
  today > card.validThrough;

export function chooseAccount(
  membership: Membership | undefined,
  card: deposits.CardFacts,
  choice: deposits.AccountChoice | undefined,
): Account | deposits.DeclineReason {
  return deposits.chooseAccount(membership?.accounts ?? [], card, choice);
}
