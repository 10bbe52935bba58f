import { printable, type deposits, type PlainDate } from '@estes/contracts';
import type { Vault } from '@estes/infra';

/** What never changes about a card. It does not include the number. */
export interface Card {
  /** YYMM. */
  readonly expiry: string;
  readonly facts: deposits.CardFacts;
}

export interface CardRow extends Omit<deposits.CardFacts, 'validThrough'> {
  readonly expiry: string;
}

export function cardOf({ id, member, accountId, expiry }: CardRow): Card {
  // Day zero of the next month is the last of this one.
  const lastDay = new Date(Date.UTC(2000 + Number(expiry.slice(0, 2)), Number(expiry.slice(2)), 0));
  const validThrough = lastDay.toISOString().slice(0, 10) as PlainDate;
  return { expiry, facts: { id, member, accountId, validThrough } };
}

export function numberDigest(vault: Vault, creditUnionId: string, cardNumber: string): string {
  return vault.digestId('card number', creditUnionId, cardNumber);
}

/** Whether the date has passed is for the gate to say, which keeps the credit union's clock. */
export function objectionTo(
  card: Card | undefined,
  statedExpiry: string | undefined,
): deposits.DeclineReason | undefined {
  if (!card) return 'unknown_card';
  return statedExpiry === undefined || statedExpiry === card.expiry ? undefined : 'expired_card';
}

/** A sender's own words, fit for history even if they quote the card number. */
export function forHistory(words: string | undefined, cardNumber: string): string | undefined {
  if (words === undefined) return undefined;
  return printable(words.replaceAll(cardNumber, `****${cardNumber.slice(-4)}`), 80) || undefined;
}
