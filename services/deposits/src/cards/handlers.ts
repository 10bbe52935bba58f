import { deposits, Refusal } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import { readAuthorizations } from './authorization-store.ts';
import { inForce } from './authorization.ts';
import { authorizing } from './authorize.ts';
import { answerInquiry } from './inquire.ts';
import { reversing } from './reverse.ts';

export function cardHandlers({ db }: Platform, gate: Gate, live: LiveBalances): Handler[] {
  return [
    handle(deposits.decideCard, async ({ message }, context) => {
      if (message.action === 'inquire') {
        return answerInquiry(message, await live.glance(context, message.card.member));
      }
      const rule = message.action === 'reverse' ? reversing(message) : authorizing(message);
      return gate.pass(rule, context);
    }),

    handle(deposits.getAuthorization, async ({ id }, context) => {
      const query = { cardId: null, references: [{ id }] };
      const [found] = await db.read(context, (tx) => readAuthorizations(tx, [query]));
      if (!found || found.state === 'awaited') {
        throw new Refusal('authorization_not_found', `There is no authorization ${id}.`);
      }
      return { ...found, state: found.state, standing: inForce(found) };
    }),
  ];
}
