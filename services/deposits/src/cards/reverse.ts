import { deposits, minCents, type Context } from '@estes/contracts';
import { against, entryOf } from '../entries/entry.ts';
import type { Decision, Effect, Facts, Rule } from '../gate/rule.ts';
import { holdsInForce } from '../holds/holds.ts';
import { awaited, NO_MEMBER, resembling, type Authorization } from './authorization.ts';
import { outcomeOf } from './card-answer.ts';

type Message = deposits.CardReversal;

/**
 * An exact name is never traded for a resemblance, which may be of another message. An original
 * that is not found may be on its way, so a place is kept for it.
 */
function findOriginal(facts: Facts, { card, original }: Message): Authorization | undefined {
  const cardId = card?.id ?? null;
  const { id, retrievalKey } = original;
  if (id !== undefined) return facts.authorization(id) ?? awaited(facts, { id, cardId });
  const [found] = resembling(facts, cardId, original);
  if (found || retrievalKey === undefined) return found;
  return awaited(facts, { id: facts.newId(), cardId, retrievalKey });
}

function decide(facts: Facts, context: Context, message: Message): Decision<deposits.CardDecision> {
  const original = findOriginal(facts, message);
  const effects: Effect[] = [];
  let entry: deposits.Entry | undefined;

  if (original && message.actualAmount < original.standing) {
    const standing = minCents(original.standing, message.actualAmount);
    effects.push({ kind: 'remember', authorization: { ...original, standing } });
    const account = original.accountId === null ? undefined : facts.account(original.accountId);
    const hold = account && holdsInForce(account, facts.now).find(({ id }) => id === original.id);
    if (account && hold) {
      effects.push(
        standing === 0n
          ? { kind: 'release', accountId: account.id, holdId: hold.id }
          : { kind: 'hold', accountId: account.id, hold: { ...hold, amount: standing } },
      );
    } else if (original.entryId) {
      const legs = against('card_settlement', {
        party: account ?? 'suspense',
        direction: original.direction === 'debit' ? 'credit' : 'debit',
        amount: original.standing - standing,
      });
      const { description, reference } = message;
      const particulars = { description, reference, reverses: original.entryId, legs };
      entry = entryOf(facts, context, { purpose: 'card_reversal', ...particulars });
      effects.push({ kind: 'post', entry });
    }
  }
  return {
    effects,
    answer: (after) => ({ id: original?.id, ...outcomeOf(after, message.card, entry) }),
  };
}

/** Brings the original down to what really took place. It is never declined. */
export function reversing(message: Message): Rule<deposits.CardDecision> {
  const { card, original } = message;
  return {
    members: [card?.member ?? NO_MEMBER],
    authorizations: { cardId: card?.id ?? null, references: [original] },
    shape: deposits.cardDecision,
    decide: (facts, context) => decide(facts, context, message),
  };
}
