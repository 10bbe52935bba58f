import { minCents, type Cents, type deposits } from '@estes/contracts';
import { balanceOf, isHsa, type Account } from '../accounts/account.ts';
import { takesPostings } from '../debits/obstacles.ts';
import type { Facts } from '../gate/rule.ts';
import { resembling, type Authorization } from './authorization.ts';
import { chooseAccount, isExpired } from './card-account.ts';

type Message = deposits.CardAuthorization;

/** A message, with what the gate already knew about it. */
export interface Case {
  readonly message: Message;
  /** Where the money goes. Without one, an advice goes to suspense. */
  readonly account: Account | undefined;
  /** Why there is no account. */
  readonly obstacle: deposits.DeclineReason | undefined;
  /** What a reversal or a completion that came first has said of it. */
  readonly foretold: Authorization | undefined;
  /** Kept for it by reversals that knew only its retrieval reference. */
  readonly placeByReference: Authorization | undefined;
  /** The hold that it completes. */
  readonly original: Authorization | undefined;
  readonly asked: Cents;
  /** What was asked, less any reversal that came first. */
  readonly amount: Cents;
}

/** The one that it names, else an open hold that resembles it. A refund settles no purchase. */
function findHold(
  facts: Facts,
  { card, completes, direction }: Message,
): Authorization | undefined {
  if (!completes) return undefined;
  const cardId = card?.id ?? null;
  const named = completes.id === undefined ? undefined : facts.authorization(completes.id);
  const fits = (hold: Authorization): boolean =>
    hold.cardId === cardId && (hold.state === 'awaited' || hold.direction === direction);
  if (named) return fits(named) ? named : undefined;
  return resembling(facts, cardId, completes).find(
    (each) => each.state === 'held' && each.completionId === null && fits(each),
  );
}

function findAccount(
  facts: Facts,
  { card, choice, objection, advice }: Message,
  hold: Authorization | undefined,
): Account | deposits.DeclineReason {
  if (objection) return objection;
  if (!card) return 'unknown_card';
  if (!advice && isExpired(card, facts.today)) return 'expired_card';
  // A completion is paid from the account where its funds were held.
  const held = hold?.state === 'held' ? facts.accountIfAny(hold.accountId) : undefined;
  const account = held ?? chooseAccount(facts.membership(card.member), card, choice);
  if (typeof account === 'string' || !advice || takesPostings(account)) return account;
  return account.status === 'open' ? 'not_permitted' : 'account_closed';
}

/** Reversals that came first may have named it in both ways, and the least that any left stands. */
function foretelling(
  facts: Facts,
  { card, id, retrievalKey }: Message,
  overruling: boolean,
): Pick<Case, 'foretold' | 'placeByReference'> {
  const named = facts.authorization(id);
  const isKept = named?.state === 'awaited' || (overruling && named?.state === 'declined');
  const placeByReference = resembling(facts, card?.id ?? null, { retrievalKey }).find(
    (each) => each.state === 'awaited',
  );
  if (!isKept) return { foretold: placeByReference, placeByReference };
  const standing = minCents(named.standing, (placeByReference ?? named).standing);
  return { foretold: { ...named, standing }, placeByReference };
}

/** That would be a loan to it, which is a prohibited transaction (26 USC 4975). */
const overdrawsHsa = (
  account: Account,
  { advice, action, direction }: Message,
  amount: Cents,
): boolean =>
  advice &&
  action === 'post' &&
  direction === 'debit' &&
  isHsa(account) &&
  amount > balanceOf(account);

export function examine(facts: Facts, message: Message, overruling: boolean): Case {
  const { foretold, placeByReference } = foretelling(facts, message, overruling);
  const original = findHold(facts, message);
  const asked = message.asHeld && original?.state === 'held' ? original.standing : message.amount;
  const amount = foretold ? minCents(asked, foretold.standing) : asked;
  const chosen = findAccount(facts, message, original);
  const found =
    typeof chosen !== 'string' && overdrawsHsa(chosen, message, amount) ? 'not_permitted' : chosen;
  return {
    message,
    account: typeof found === 'string' ? undefined : found,
    obstacle: typeof found === 'string' ? found : undefined,
    foretold,
    placeByReference,
    original,
    asked,
    amount,
  };
}
