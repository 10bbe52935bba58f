import {
  bureau,
  cards,
  deposits,
  printable,
  Refusal,
  router,
  type Context,
  type Output,
} from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import type { CardFinder } from '../cards/card-finder.ts';
import { forHistory, objectionTo } from '../cards/card.ts';
import { describeReversal, MOVEMENTS } from './movements.ts';
import { responseCodeOf } from './response-codes.ts';

type Original = Output<typeof deposits.getAuthorization> & { card: deposits.CardFacts | undefined };

function answerOf(decision: deposits.CardDecision): cards.AuthorizationAnswer {
  const { id, declined, approvalCode, entry, businessDate, balances } = decision;
  return {
    id,
    approved: !declined,
    responseCode: responseCodeOf(decision),
    declineReason: declined,
    approvalCode,
    transactionId: entry?.id,
    status: entry?.status,
    businessDate,
    balance: balances?.balance,
    available: balances?.available,
  };
}

/** The decisions of a card link, over HTTP. */
export function authorizationHandlers({ call, vault }: Platform, finder: CardFinder): Handler[] {
  async function decide(message: deposits.CardMessage, context: Context) {
    // The request names only a card, so the gateway cannot tell whose account it touches.
    if (context.employee && message.card) {
      const purpose = message.action === 'inquire' ? 'inquiry' : 'change';
      await call(bureau.screenMembers, { members: [message.card.member], purpose }, context);
    }
    return answerOf(await call(router.routeCard, { message }, { ...context, channel: 'card' }));
  }

  /** From the key, so that a repeated request gives the gate the same message. */
  function idFor({ idempotency }: Context): string {
    if (idempotency) return vault.digestId('authorization', idempotency.key);
    throw new Refusal('idempotency_key_required', 'An authorization needs an Idempotency-Key.');
  }

  /** Only for what cannot change. What is left of it is for the gate to read, under its lock. */
  async function readOriginal(id: string, context: Context): Promise<Original> {
    const original = await call(deposits.getAuthorization, { id }, context);
    const card = original.cardId === null ? undefined : await finder.byId(context, original.cardId);
    return { ...original, card: card?.facts };
  }

  return [
    handle(cards.authorize, async ({ cardNumber, kind, amount, expiry, description }, context) => {
      const card = await finder.byNumber(context, cardNumber);
      const objection = objectionTo(card, expiry);
      if (kind === 'inquiry') {
        if (!card || objection) return answerOf({ declined: objection });
        return decide({ action: 'inquire', card: card.facts }, context);
      }
      if (amount === undefined) {
        const fault = { field: 'amount', message: `is required for a ${kind}` };
        throw new Refusal('invalid_request', `${fault.field}: ${fault.message}.`, [fault]);
      }

      const movement = MOVEMENTS[kind === 'hold' ? 'purchase' : kind];
      const message: deposits.CardAuthorization = {
        ...movement,
        action: kind === 'hold' ? 'hold' : 'post',
        id: idFor(context),
        card: card?.facts,
        advice: false,
        objection: amount === 0n && kind !== 'hold' ? 'invalid_amount' : objection,
        amount,
        description: forHistory(description, cardNumber) ?? movement.description,
      };
      return decide(message, context);
    }),

    handle(cards.completeAuthorization, async ({ id, amount }, context) => {
      const { card, direction, purpose, description, ...hold } = await readOriginal(id, context);
      const message: deposits.CardAuthorization = {
        ...{ action: 'post', id: idFor(context), card, direction, purpose, description },
        advice: true,
        amount: amount ?? hold.amount,
        asHeld: amount === undefined,
        completes: { id: hold.id },
        soleCompletion: true,
      };
      return decide(message, context);
    }),

    handle(cards.reverseAuthorization, async ({ id, amount }, context) => {
      const original = await readOriginal(id, context);
      const message: deposits.CardReversal = {
        action: 'reverse',
        card: original.card,
        description: printable(describeReversal(original.description), 80),
        original: { id: original.id },
        actualAmount: 0n,
        giveBack: amount,
        followCompletion: true,
      };
      return decide(message, context);
    }),
  ];
}
