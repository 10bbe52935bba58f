import { MAX_AMOUNT, type Cents, type deposits, type MemberNumber } from '@estes/contracts';
import type { Facts } from '../gate/rule.ts';

/** The membership whose lock orders messages for cards that nobody holds. */
export const NO_MEMBER: MemberNumber = 0;

/** What the gate remembers of a financial card message. */
export interface Authorization {
  readonly id: string;
  /** `awaited`: a reversal or a completion has named it, and it has not arrived. */
  readonly state: 'awaited' | 'declined' | 'held' | 'posted';
  readonly cardId: string | null;
  /** Null when it went to suspense, or nowhere. */
  readonly accountId: string | null;
  readonly direction: 'debit' | 'credit';
  readonly purpose: deposits.Purpose;
  readonly description: string;
  readonly amount: Cents;
  /**
   * What is left after reversals. It only falls, so refunds never exceed the amount. A declined
   * one keeps it too, since stand-in may turn out to have approved it.
   */
  readonly standing: Cents;
  readonly approvalCode: string | null;
  readonly retrievalKey: string | null;
  readonly entryId: string | null;
  /** The transaction code of its posting. */
  readonly code: number | null;
  /** The overdraft fee that it brought, which a full reversal gives back. */
  readonly fee: Cents;
  readonly completionId: string | null;
  readonly at: Date;
}

/** The stored authorizations that a message may concern. */
export interface AuthorizationQuery {
  readonly cardId: string | null;
  readonly references: readonly deposits.OriginalReference[];
  /** A hold whose completion is wanted too. */
  readonly completionOf?: string | undefined;
}

/** What a reversal could still give back. */
export const inForce = ({ state, standing }: Authorization): Cents =>
  state === 'declined' ? 0n : standing;

/** Keeps a place for a message that has been named before it arrived. */
export function awaited(
  facts: Facts,
  known: Partial<Authorization> & { id: string },
): Authorization {
  return {
    ...{ state: 'awaited', cardId: null, accountId: null, direction: 'debit', at: facts.now },
    ...{ purpose: 'card_purchase', description: '', amount: MAX_AMOUNT, standing: MAX_AMOUNT },
    ...{ approvalCode: null, retrievalKey: null, entryId: null, completionId: null },
    ...{ code: null, fee: 0n },
    ...known,
  };
}

/** The card's authorizations with that approval code, then those with that retrieval reference. */
export function resembling(
  facts: Facts,
  cardId: string | null,
  { approvalCode, retrievalKey }: deposits.OriginalReference,
): Authorization[] {
  if (approvalCode === undefined && retrievalKey === undefined) return [];
  const ofCard = facts.authorizationsOf(cardId);
  return [
    ...ofCard.filter((each) => cardId !== null && each.approvalCode === approvalCode),
    ...ofCard.filter((each) => each.retrievalKey === retrievalKey),
  ];
}
