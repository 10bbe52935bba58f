import { DAY_MS, deposits, minCents, type Cents, type Context } from '@estes/contracts';
import { availableIn, type Account } from '../accounts/account.ts';
import { against, entryOf } from '../entries/entry.ts';
import type { Decision, Effect, Facts, Rule } from '../gate/rule.ts';
import { holdsInForce, isFullOfHolds } from '../holds/holds.ts';
import { awaited, NO_MEMBER, resembling, type Authorization } from './authorization.ts';
import { isExpired, outcomeOf } from './card-answer.ts';

type Message = deposits.CardAuthorization;

const HOLD_LIFE_MS = 3 * DAY_MS;

/** A message, with what the gate already knew about it. */
interface Case {
  readonly message: Message;
  /** Where the money goes. Without one, an advice goes to suspense. */
  readonly account: Account | undefined;
  /** What a reversal or a completion that came first has said of it. */
  readonly foretold: Authorization | undefined;
  /** The hold that it completes. */
  readonly original: Authorization | undefined;
  readonly amount: Cents;
}

/** Only a hold can be completed. One that is still open is the likelier match. */
function findHold(facts: Facts, { card, completes }: Message): Authorization | undefined {
  if (!completes) return undefined;
  const cardId = card?.id ?? null;
  const named = completes.id === undefined ? undefined : facts.authorization(completes.id);
  if (named) return named.cardId === cardId ? named : undefined;
  return resembling(facts, cardId, completes).find(
    ({ state, completionId }) => state === 'held' && completionId === null,
  );
}

function examine(facts: Facts, message: Message): Case {
  const { card, id, retrievalKey, objection } = message;
  const foretold = [
    facts.authorization(id),
    ...resembling(facts, card?.id ?? null, { retrievalKey }),
  ].find((each) => each?.state === 'awaited');
  return {
    message,
    account: card && !objection ? facts.account(card.accountId) : undefined,
    foretold,
    original: findHold(facts, message),
    amount: foretold ? minCents(message.amount, foretold.standing) : message.amount,
  };
}

/** The first that applies decides. An advice is passed over only when there is nothing to do. */
function reasonToDecline(facts: Facts, found: Case): deposits.DeclineReason | undefined {
  const { message, account, foretold, original, amount } = found;
  const { card, action, advice, objection } = message;
  if (objection === 'declined_by_processor') return objection;
  if (!advice || action === 'hold') {
    if (!card || !account) return objection ?? 'unknown_card';
    if (!advice && isExpired(card, facts.today)) return 'expired_card';
  }
  if (foretold?.standing === 0n) return 'already_reversed';
  if (action === 'hold' && foretold?.completionId) return 'already_completed';
  if (message.soleCompletion) {
    if (original?.state !== 'held') return 'invalid_transaction';
    if (original.completionId) return 'already_completed';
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
    const hold = awaited(facts, { id: namedId, cardId: message.card?.id ?? null, completionId });
    return [{ kind: 'remember', authorization: hold }];
  }
  if (original.state === 'posted' || original.completionId) return [];
  const effects: Effect[] = [{ kind: 'remember', authorization: { ...original, completionId } }];
  const { accountId, id: holdId } = original;
  return accountId ? [...effects, { kind: 'release', accountId, holdId }] : effects;
}

/** Six digits from the id's last bits, which are a hash or random. */
const approvalCodeOf = (id: string): string =>
  String(parseInt(id.slice(-12), 16) % 1_000_000).padStart(6, '0');

function decide(facts: Facts, context: Context, message: Message): Decision<deposits.CardDecision> {
  const found = examine(facts, message);
  const { account, foretold, amount } = found;
  const { card, action, direction, purpose, description, reference } = message;
  const declined = reasonToDecline(facts, found);
  // Two terminals can send the same trace number in the same second. The first keeps the name.
  const taken = facts.authorization(message.id) !== undefined && foretold?.id !== message.id;
  const id = taken ? facts.newId() : message.id;

  const effects: Effect[] = [];
  let entry: deposits.Entry | undefined;
  if (!declined && action === 'post') {
    effects.push(...completion(facts, found, id));
    if (amount > 0n) {
      const legs = against('card_settlement', { party: account ?? 'suspense', direction, amount });
      entry = entryOf(facts, context, { purpose, description, reference, legs });
      effects.push({ kind: 'post', entry });
    }
  } else if (!declined && account && direction === 'debit' && amount > 0n) {
    const life = { placedAt: facts.now, expiresAt: new Date(facts.now.getTime() + HOLD_LIFE_MS) };
    const hold = { id, kind: 'card', amount, description, ...life } as const;
    effects.push({ kind: 'hold', accountId: account.id, hold });
  }

  if (foretold && foretold.id !== id) {
    effects.push({ kind: 'remember', authorization: { ...foretold, retrievalKey: null } });
  }
  const approvalCode = declined ? undefined : approvalCodeOf(id);
  const authorization: Authorization = {
    ...{ id, direction, purpose, description, amount: message.amount, at: facts.now },
    state: declined ? 'declined' : action === 'hold' ? 'held' : 'posted',
    cardId: card?.id ?? null,
    accountId: account?.id ?? null,
    standing: declined ? 0n : amount,
    approvalCode: approvalCode ?? null,
    retrievalKey: message.retrievalKey ?? null,
    entryId: entry?.id ?? null,
    completionId: foretold?.completionId ?? null,
  };
  effects.push({ kind: 'remember', authorization });

  // A card that is no good is told nothing of the account.
  const shown = declined === undefined || declined === 'insufficient_funds';
  const holder = shown && account ? card : undefined;
  return {
    effects,
    answer: (after) => ({ id, declined, approvalCode, ...outcomeOf(after, holder, entry) }),
  };
}

export function authorizing(message: Message): Rule<deposits.CardDecision> {
  const { card, id, retrievalKey, completes } = message;
  const references = [{ id, retrievalKey }, ...(completes ? [completes] : [])];
  return {
    members: [card?.member ?? NO_MEMBER],
    authorizations: { cardId: card?.id ?? null, references },
    shape: deposits.cardDecision,
    decide: (facts, context) => decide(facts, context, message),
  };
}
