import { deposits, Refusal, type Context } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { balancesOf } from '../accounts/account.ts';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import { readAuthorizations } from './authorization-store.ts';
import { authorizing } from './authorize.ts';
import { isExpired } from './card-answer.ts';
import { reversing } from './reverse.ts';

export function cardHandlers({ db }: Platform, gate: Gate, live: LiveBalances): Handler[] {
  async function inquire(
    card: deposits.CardFacts,
    context: Context,
  ): Promise<deposits.CardDecision> {
    const { memberships, now, today } = await live.glance(context, card.member);
    const account = memberships[0]?.accounts.find(({ id }) => id === card.accountId);
    if (!account) return { declined: 'unknown_card' };
    if (isExpired(card, today)) return { declined: 'expired_card' };
    return { balances: balancesOf(account, now) };
  }

  return [
    handle(deposits.decideCard, ({ message }, context) => {
      if (message.action === 'inquire') return inquire(message.card, context);
      const rule = message.action === 'reverse' ? reversing(message) : authorizing(message);
      return gate.pass(rule, context);
    }),

    handle(deposits.getAuthorization, async ({ id }, context) => {
      const query = { cardId: null, references: [{ id }] };
      const [found] = await db.read(context, (tx) => readAuthorizations(tx, [query]));
      if (!found || found.state === 'awaited') {
        throw new Refusal('authorization_not_found', `There is no authorization ${id}.`);
      }
      return { ...found, state: found.state };
    }),
  ];
}
