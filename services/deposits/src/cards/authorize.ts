import { DAY_MS, deposits, type Cents, type Context, type RefusalCode } from '@estes/contracts';
import { obstacleTo } from '../debits/obstacles.ts';
import { against, posting } from '../entries/entry.ts';
import type { Decision, Effect, Facts, Post, Rule } from '../gate/rule.ts';
import { holdsInForce, isFullOfHolds } from '../holds/holds.ts';
import { feeFor, fundingOf, transfersFor, type Funding } from '../overdraft/funding.ts';
import { awaited, NO_MEMBER, type Authorization } from './authorization.ts';
import { outcomeOf } from './card-answer.ts';
import { examine, type Case } from './case.ts';
import { roundUpOf } from './round-up.ts';

type Message = deposits.CardAuthorization;

const DECLINES: Partial<Record<RefusalCode, deposits.DeclineReason>> = {
  no_primary_share: 'account_closed',
  account_closed: 'account_closed',
  transfer_limit_reached: 'transfer_limit_reached',
};

/** A purchase in two messages was signed for, and one in a single message had a PIN. */
function codeOf({ action, completes, direction }: Message): number {
  return deposits.codeOf(direction, action === 'hold' || completes ? 'signature_card' : 'pin_card');
}

function releasedBy({ account, original }: Case, now: Date): Cents {
  return (
    (account && holdsInForce(account, now).find(({ id }) => id === original?.id))?.amount ?? 0n
  );
}

function fundingFor(facts: Facts, context: Context, found: Case): Funding | undefined {
  const { message, account, amount } = found;
  if (!account || message.direction === 'credit' || amount === 0n) return undefined;
  const released = releasedBy(found, facts.now);
  return fundingOf(facts, context, { account, amount, kind: 'cards', released });
}

/** The first that applies decides. An advice is passed over only when there is nothing to do. */
function reasonToDecline(
  facts: Facts,
  context: Context,
  found: Case & { funding: Funding | undefined },
): deposits.DeclineReason | undefined {
  const { message, account, obstacle, foretold, original, amount, funding } = found;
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
  if (advice || !account) return undefined;

  const refusal = obstacleTo(facts, context, { account, amount, code: codeOf(message) });
  if (refusal) return DECLINES[refusal.code] ?? 'not_permitted';
  if (!funding) return undefined;
  if (funding.shortfall > 0n) return 'insufficient_funds';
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
  return accountId && facts.accountIfAny(accountId)
    ? [...effects, { kind: 'release', accountId, holdId }]
    : effects;
}

/** The posting, with its cover ahead of it, and its fee or its round-up behind. */
function settle(
  facts: Facts,
  context: Context,
  found: Case & { funding: Funding | undefined },
): { post: Post; effects: Effect[]; fee: Cents } {
  const { message, account, amount, funding } = found;
  const { direction, purpose, description, reference } = message;
  const line = { party: account ?? 'suspense', direction, amount, code: codeOf(message) } as const;
  const legs = against('card_settlement', line);
  const post = posting(facts, context, { purpose, description, reference, legs });
  if (!account || !funding) return { post, effects: [post], fee: 0n };

  const debit = { account, partOf: post.entry.id };
  // What was authorized earlier, here or elsewhere, may have had the funds then.
  const fee = message.advice || message.completes ? 0n : funding.fee;
  const effects = [
    ...transfersFor(facts, context, debit, funding),
    post,
    ...feeFor(facts, context, debit, { fee }),
  ];
  if (purpose === 'card_purchase') {
    const released = releasedBy(found, facts.now);
    effects.push(...roundUpOf(facts, context, { amount, released, ...debit }));
  }
  return { post, effects, fee };
}

function decide(facts: Facts, context: Context, found: Case): Decision<deposits.CardDecision> {
  const { message, account, foretold, placeByReference, asked, amount } = found;
  const { card, action, direction, purpose, description } = message;
  const funding = fundingFor(facts, context, found);
  const declined = reasonToDecline(facts, context, { funding, ...found });
  // Two terminals can send the same trace number in the same second. The first keeps the name.
  const taken = facts.authorization(message.id) !== undefined && foretold?.id !== message.id;
  const id = taken ? facts.newId() : message.id;

  const effects: Effect[] = [];
  let settled: ReturnType<typeof settle> | undefined;
  // A completion that was reversed before it came still ends its hold, as it would have in order.
  if (action === 'post' && (!declined || (foretold && declined === 'already_reversed'))) {
    effects.push(...completion(facts, found, id));
  }
  if (!declined && action === 'post' && amount > 0n) {
    settled = settle(facts, context, { funding, ...found });
    effects.push(...settled.effects);
  } else if (!declined && account && funding) {
    // Cover moves now, so that it is there when the hold settles.
    effects.push(...transfersFor(facts, context, { account }, funding));
    const lifeMs = facts.settings.cardHolds.days * DAY_MS;
    const life = { placedAt: facts.now, expiresAt: new Date(facts.now.getTime() + lifeMs) };
    const hold = { id, kind: 'card', amount, description, ...life } as const;
    effects.push({ kind: 'hold', accountId: account.id, hold });
  }

  if (placeByReference) {
    effects.push({ kind: 'remember', authorization: { ...placeByReference, retrievalKey: null } });
  }
  const entry = settled?.post.entry;
  const approvalCode = declined ? undefined : (message.approvalCode ?? deposits.approvalCodeOf(id));
  const authorization: Authorization = {
    id,
    direction,
    purpose,
    description,
    amount: asked,
    at: facts.now,
    state: declined ? 'declined' : action === 'hold' ? 'held' : 'posted',
    cardId: card?.id ?? null,
    accountId: account?.id ?? null,
    standing: amount,
    approvalCode: approvalCode ?? null,
    retrievalKey: message.retrievalKey ?? null,
    entryId: entry?.id ?? null,
    code: entry ? codeOf(message) : null,
    fee: settled?.fee ?? 0n,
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
