import { deposits, type Cents, type Context } from '@estes/contracts';
import { takesPostings } from '../debits/obstacles.ts';
import { against, posting, type Party } from '../entries/entry.ts';
import type { Decision, Effect, Facts, Rule } from '../gate/rule.ts';
import { holdsInForce } from '../holds/holds.ts';
import { awaited, inForce, NO_MEMBER, resembling, type Authorization } from './authorization.ts';
import { outcomeOf } from './card-answer.ts';

type Message = deposits.CardReversal;

/**
 * An exact name is never traded for a resemblance, which may be of another message. An original
 * that is not found may be on its way, so a place is kept for it.
 */
function findNamed(facts: Facts, { card, original }: Message): Authorization | undefined {
  const cardId = card?.id ?? null;
  const { id, retrievalKey } = original;
  if (id !== undefined) return facts.authorization(id) ?? awaited(facts, { id, cardId });
  // A completion stands for its hold, and an approved retry for the attempt that was declined.
  const alike = resembling(facts, cardId, original);
  const found = alike.find((each) => each.state !== 'declined' && !each.completionId) ?? alike[0];
  if (found || retrievalKey === undefined) return found;
  return awaited(facts, { id: facts.newId(), cardId, retrievalKey });
}

function findOriginal(facts: Facts, message: Message): Authorization | undefined {
  const named = findNamed(facts, message);
  const completionId = message.followCompletion ? named?.completionId : undefined;
  return completionId ? facts.authorization(completionId) : named;
}

function refundOfFee(
  facts: Facts,
  context: Context,
  { party, amount, partOf }: { party: Party; amount: Cents; partOf: string },
): Effect {
  const code = deposits.reversalOf(deposits.codeOf('debit', 'paid_item_fee'));
  const legs = against('overdraft_fee_income', { party, direction: 'credit', amount, code });
  const description = `Reversal: ${facts.settings.courtesyPay.name} fee`;
  return posting(facts, context, { purpose: 'overdraft_fee', description, partOf, legs });
}

function decide(facts: Facts, context: Context, message: Message): Decision<deposits.CardDecision> {
  const original = findOriginal(facts, message);
  const effects: Effect[] = [];
  let entry: deposits.Entry | undefined;

  const { giveBack, actualAmount } = message;
  const left = original ? inForce(original) : 0n;
  const standing = giveBack === undefined ? actualAmount : left - giveBack;
  const declined = standing < 0n ? 'invalid_amount' : undefined;

  if (original && !declined && standing < original.standing) {
    effects.push({ kind: 'remember', authorization: { ...original, standing } });
    const account = facts.accountIfAny(original.accountId);
    const hold = account && holdsInForce(account, facts.now).find(({ id }) => id === original.id);
    if (account && hold) {
      effects.push(
        standing === 0n
          ? { kind: 'release', accountId: account.id, holdId: hold.id }
          : { kind: 'hold', accountId: account.id, hold: { ...hold, amount: standing } },
      );
    } else if (original.entryId) {
      const party = account && takesPostings(account) ? account : 'suspense';
      const legs = against('card_settlement', {
        party,
        direction: original.direction === 'debit' ? 'credit' : 'debit',
        amount: original.standing - standing,
        code: deposits.reversalOf(original.code ?? 0),
      });
      const { description, reference } = message;
      const particulars = { description, reference, reverses: original.entryId, legs };
      const post = posting(facts, context, { purpose: 'card_reversal', ...particulars });
      entry = post.entry;
      effects.push(post);
      if (standing === 0n && original.fee > 0n) {
        effects.push(
          refundOfFee(facts, context, { party, amount: original.fee, partOf: entry.id }),
        );
      }
    }
  }
  const accountId = original?.accountId ?? message.card?.accountId;
  return {
    effects,
    answer: (after) => ({ id: original?.id, declined, ...outcomeOf(after, accountId, entry) }),
  };
}

/** Brings the original down to what really took place. */
export function reversing(message: Message): Rule<deposits.CardDecision> {
  const { card, original, followCompletion } = message;
  const completionOf = followCompletion ? original.id : undefined;
  return {
    members: [card?.member ?? NO_MEMBER],
    authorizations: { cardId: card?.id ?? null, references: [original], completionOf },
    shape: deposits.cardDecision,
    decide: (facts, context) => decide(facts, context, message),
  };
}
