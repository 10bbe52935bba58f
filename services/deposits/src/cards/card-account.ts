import type { deposits, PlainDate } from '@estes/contracts';
import type { Account, Membership } from '../accounts/account.ts';

export const isExpired = (card: deposits.CardFacts, today: PlainDate): boolean =>
  today > card.validThrough;

/** The account that was named, else the card's own if it is of the kind, else the first that is. */
export function chooseAccount(
  membership: Membership | undefined,
  card: deposits.CardFacts,
  { suffix, kind }: deposits.AccountChoice = {},
): Account | deposits.DeclineReason {
  const accounts = membership?.accounts ?? [];
  const own = accounts.find(({ id }) => id === card.accountId);
  if (!own) return 'unknown_card';
  const named = accounts.find((account) => account.suffix === suffix);
  if (named) return named;
  if (kind === undefined || kind === own.kind) return own;
  return accounts.find((account) => account.kind === kind) ?? `no_${kind}_account`;
}
