/** What the gate and stand-in must agree on, so that either gives a card the same answer. */
import { z } from 'zod';
import type { MemberNumber } from '../values/account-number.ts';
import type { AccountChoice, CardFacts, DeclineReason } from './card-decisions.ts';
import { accountKind, type AccountKind } from './products.ts';

/** The name of a membership's copy in Redis. */
export const copyNameOf = (member: MemberNumber): string => `deposits:member:${member}`;

/** As much of that copy as another service may rely on. */
export const copiedMembership = z.object({
  accounts: z.array(
    z.object({
      id: z.string(),
      suffix: z.int(),
      kind: accountKind /** Nothing, for an account that cards may not use. */,
      forCards: z.coerce.bigint(),
    }),
  ),
});

/** The account that was named, else the card's own if it is of the kind, else the first that is. */
export function chooseAccount<Account extends { id: string; suffix: number; kind: AccountKind }>(
  accounts: readonly Account[],
  card: CardFacts,
  { suffix, kind }: AccountChoice = {},
): Account | DeclineReason {
  const own = accounts.find(({ id }) => id === card.accountId);
  if (!own) return 'unknown_card';
  const named = accounts.find((account) => account.suffix === suffix);
  if (named) return named;
  if (kind === undefined || kind === own.kind) return own;
  return accounts.find((account) => account.kind === kind) ?? `no_${kind}_account`;
}

/** Six digits from an authorization id's last bits, which are a hash or random. */
export const approvalCodeOf = (id: string): string =>
  String(parseInt(id.slice(-12), 16) % 1_000_000).padStart(6, '0');
