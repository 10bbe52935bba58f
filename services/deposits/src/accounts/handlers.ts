import { deposits } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import type { DepositsPlatform } from '../platform.ts';
import { viewOf } from './account.ts';
import { readHistory } from './history.ts';
import { noSuchMember, opening } from './opening.ts';
import { readProducts } from './products.ts';

export function accountHandlers(
  { db }: DepositsPlatform,
  gate: Gate,
  live: LiveBalances,
): Handler[] {
  return [
    handle(deposits.listProducts, async (_, context) => {
      return { items: await db.read(context, readProducts), nextCursor: null };
    }),

    handle(deposits.openAccount, async (input, context) => {
      return gate.pass(opening(input, await db.read(context, readProducts)), context);
    }),

    handle(deposits.getAccount, async (input, context) => {
      const { account, now } = await live.account(context, input.account);
      return viewOf(account, now);
    }),

    handle(deposits.listAccounts, async ({ number }, context) => {
      const { memberships, now } = await live.confirmed(context, [number]);
      if (!memberships[0]) throw noSuchMember(number);
      const items = memberships[0].accounts.map((account) => viewOf(account, now));
      return { items, nextCursor: null };
    }),

    handle(deposits.readAccounts, async ({ members }, context) => {
      const { memberships, now } = await live.confirmed(context, members);
      return memberships.flatMap(({ accounts }) => accounts.map((account) => viewOf(account, now)));
    }),

    handle(deposits.listTransactions, async (input, context) => {
      const { account } = await live.account(context, input.account);
      return db.read(context, (tx) => readHistory(tx, account.id, input));
    }),
  ];
}
