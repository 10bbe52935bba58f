import { deposits } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { isShownTo, type LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import type { DepositsPlatform } from '../platform.ts';
import { readProducts } from '../products/products.ts';
import { isNeededForTaxForms } from '../tax-years/retention.ts';
import { blocking } from './blocking.ts';
import { closing, purging, reopening } from './closing.ts';
import { updating } from './maintenance.ts';
import { noSuchMember, opening } from './opening.ts';
import { changingProduct } from './product-change.ts';
import { viewOf } from './view.ts';

export function accountHandlers(
  { db }: DepositsPlatform,
  gate: Gate,
  live: LiveBalances,
): Handler[] {
  return [
    handle(deposits.openAccount, async (input, context) => {
      return gate.pass(opening(input, await db.read(context, readProducts)), context);
    }),
    handle(deposits.updateAccount, (input, context) => gate.pass(updating(input), context)),
    handle(deposits.blockAccount, (input, context) => gate.pass(blocking(input), context)),
    handle(deposits.closeAccount, (input, context) => gate.pass(closing(input), context)),
    handle(deposits.reopenAccount, (input, context) =>
      gate.pass(reopening(input.account), context),
    ),
    handle(deposits.purgeAccount, async ({ account }, context) => {
      const taxed = await isNeededForTaxForms({ db, live }, account, context);
      return gate.pass(purging(account, { taxed }), context);
    }),
    handle(deposits.changeProduct, async (input, context) =>
      gate.pass(changingProduct(input, await db.read(context, readProducts)), context),
    ),

    handle(deposits.getAccount, async (input, context) => {
      const { account, reading } = await live.account(context, input.account);
      return viewOf(account, reading);
    }),

    handle(deposits.listAccounts, async ({ number }, context) => {
      const reading = await live.confirmed(context, [number]);
      const shown = reading.membership(number)?.accounts.filter((each) => isShownTo(context, each));
      if (!shown) throw noSuchMember(number);
      return { items: shown.map((account) => viewOf(account, reading)), nextCursor: null };
    }),

    handle(deposits.readAccounts, async ({ members }, context) => {
      const reading = await live.confirmed(context, members);
      const accounts = [...new Set(members)].flatMap(
        (each) => reading.membership(each)?.accounts ?? [],
      );
      return accounts.map((account) => viewOf(account, reading));
    }),
  ];
}
