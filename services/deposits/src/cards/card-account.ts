import { deposits, type PlainDate } from '@estes/contracts';
import type { Account, Membership } from '../accounts/account.ts';

export const isExpired = (card: deposits.CardFacts, today: PlainDate): boolean =>
  today > card.validThrough;

export function chooseAccount(
  membership: Membership | undefined,
  card: deposits.CardFacts,
  choice: deposits.AccountChoice | undefined,
): Account | deposits.DeclineReason {
  // The card's own stays in the list, so that its being closed is what the answer says.
  const accounts = membership?.accounts.filter(
    ({ id, status }) => status === 'open' || id === card.accountId,
  );
  return deposits.chooseAccount(accounts ?? [], card, choice);
}
