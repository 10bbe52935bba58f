import { DAY_MS, deposits, minCents, type Cents, type Context } from '@estes/contracts';
import { availableIn, type Account } from '../accounts/account.ts';
import { against, entryOf } from '../entries/entry.ts';
import type { Decision, Effect, Facts, Rule } from '../gate/rule.ts';
import { holdsInForce, isFullOfHolds } from '../holds/holds.ts';
import { awaited, NO_MEMBER, resembling, type Authorization } from './authorization.ts';
import { chooseAccount, isExpired } from './card-account.ts';
import { outcomeOf } from './card-answer.ts';

type Message = deposits.CardAuthorization;

const HOLD_LIFE_MS = 3 * DAY_MS;

/** A message, with what the gate already knew about it. */
interface Case {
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
  if (hold?.state === 'held' && hold.accountId) return facts.account(hold.accountId);
  return chooseAccount(facts.membership(card.member), card, choice);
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

function examine(facts: Facts, message: Message, overruling: boolean): Case {
  const { foretold, placeByReference } = foretelling(facts, message, overruling);
  const original = findHold(facts, message);
  const found = findAccount(facts, message, original);
  const asked = message.asHeld && original?.state === 'held' ? original.standing : message.amount;
  return {
    message,
    account: typeof found === 'string' ? undefined : found,
    obstacle: typeof found === 'string' ? found : undefined,
    foretold,
    placeByReference,
    original,
    asked,
    amount: foretold ? minCents(asked, foretold.standing) : asked,
  };
}

/** The first that applies decides. An advice is passed over only when there is nothing to do. */
function reasonToDecline(facts: Facts, found: Case): deposits.DeclineReason | undefined {
  const { message, account, obstacle, foretold, original, amount } = found;
  const { action, advice } = message;
  const mustPost = advice && action === 'post' && obstacle !== 'declined_by_processor';
  if (obstacle && !mustPost) return obstacle;
  if (foretold?.standing === 0n) return 'already_reversed';
  if (action === 'hold' && foretold?.completionId) return 'already_completed';
  if (message.soleCompletion) {
    if (original?.state !== 'held') return 'invalid_transaction';
    if (original.completionId) return 'already_completed';
    if (message.asHeld && amount === 0n) return 'already_reversed';
  }
  if (advice || !account || message.direction === 'credit' || amount === 0n) return undefined;

  const released = holdsInForce(account, facts.now).find(({ id }) => id === original?.id);
  if (amount > availableIn(account, facts.now) + (released?.amount ?? 0n)) {
    return 'insufficient_funds';
  }
  return action === 'hold' && isFullOfHolds(account, facts.now) ? 'too_many_holds' : undefined;
}

/** Releasing the hold and posting are one step, so the money is never counted twice or not at all. */
function completion(facts: Facts, { message, original }: Case, completionId: string): Effect[] {
  const namedId = message.completes?.id;
  if (!original) {
    if (namedId === undefined || facts.authorization(namedId)) return [];
    const cardId = message.card?.id ?? null;
    const hold = awaited(facts, { id: namedId, cardId, completionId });
    return [{ kind: 'remember', authorization: hold }];
  }
  if (original.state === 'posted' || original.completionId) return [];
  const effects: Effect[] = [{ kind: 'remember', authorization: { ...original, completionId } }];
  const { accountId, id: holdId } = original;
  return accountId ? [...effects, { kind: 'release', accountId, holdId }] : effects;
}

function decide(facts: Facts, context: Context, found: Case): Decision<deposits.CardDecision> {
  const { message, account, foretold, placeByReference, asked, amount } = found;
  const { card, action, direction, purpose, description, reference } = message;
  const declined = reasonToDecline(facts, found);
  // Two terminals can send the same trace number in the same second. The first keeps the name.
  const taken = facts.authorization(message.id) !== undefined && foretold?.id !== message.id;
  const id = taken ? facts.newId() : message.id;

  const effects: Effect[] = [];
  let entry: deposits.Entry | undefined;
  // A completion that was reversed before it came still ends its hold, as it would have in order.
  if (action === 'post' && (!declined || (foretold && declined === 'already_reversed'))) {
    effects.push(...completion(facts, found, id));
  }
  if (!declined && action === 'post' && amount > 0n) {
    const legs = against('card_settlement', { party: account ?? 'suspense', direction, amount });
    entry = entryOf(facts, context, { purpose, description, reference, legs });
    effects.push({ kind: 'post', entry });
  } else if (!declined && account && direction === 'debit' && amount > 0n) {
    const life = { placedAt: facts.now, expiresAt: new Date(facts.now.getTime() + HOLD_LIFE_MS) };
    const hold = { id, kind: 'card', amount, description, ...life } as const;
    effects.push({ kind: 'hold', accountId: account.id, hold });
  }

  if (placeByReference) {
    effects.push({ kind: 'remember', authorization: { ...placeByReference, retrievalKey: null } });
  }
  const approvalCode = declined ? undefined : (message.approvalCode ?? deposits.approvalCodeOf(id));
  const authorization: Authorization = {
    ...{ id, direction, purpose, description, amount: asked, at: facts.now },
    state: declined ? 'declined' : action === 'hold' ? 'held' : 'posted',
    cardId: card?.id ?? null,
    accountId: account?.id ?? null,
    standing: amount,
    approvalCode: approvalCode ?? null,
    retrievalKey: message.retrievalKey ?? null,
    entryId: entry?.id ?? null,
    completionId: foretold?.completionId ?? null,
  };
  effects.push({ kind: 'remember', authorization });

  // A card that is no good is told nothing of the account.
  const shown = declined === undefined || declined === 'insufficient_funds';
  const accountId = shown ? account?.id : undefined;
  return {
    effects,
    answer: (after) => ({ id, declined, approvalCode, ...outcomeOf(after, accountId, entry) }),
  };
}

export function authorizing(message: Message): Rule<deposits.CardDecision> {
  const { card, id, retrievalKey, completes } = message;
  const references = [{ id, retrievalKey }, ...(completes ? [completes] : [])];
  return {
    members: [card?.member ?? NO_MEMBER],
    authorizations: { cardId: card?.id ?? null, references },
    shape: deposits.cardDecision,
    overrules: ({ declined }) => message.stoodIn === true && declined !== undefined,
    decide: (facts, context, overruled) =>
      decide(facts, context, examine(facts, message, overruled?.id === id)),
  };
}
