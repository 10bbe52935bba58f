import { deposits, isRefusal } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import type { DepositsPlatform } from '../platform.ts';
import { readProducts } from '../products/products.ts';
import { readContributor, UNKNOWN_CONTRIBUTOR } from '../retirement/contributor.ts';
import { bumpingUp } from './bump-up.ts';
import { certificateViewOf, findCertificate, notACertificate } from './certificate.ts';
import { instructing } from './instructions.ts';
import { adding, openingCertificate } from './issuing.ts';
import { listMaturities } from './maturities.ts';
import { quoteFor, withdrawing } from './withdrawing.ts';

export function certificateHandlers(
  platform: DepositsPlatform,
  gate: Gate,
  live: LiveBalances,
): Handler[] {
  const { db } = platform;
  return [
    handle(deposits.openCertificate, async (input, context) => {
      const products = await db.read(context, readProducts);
      const plan = products.find(({ code }) => code === input.product.toLowerCase())?.plan;
      const contributor = plan
        ? await readContributor({ platform, live, context }, input.number)
        : UNKNOWN_CONTRIBUTOR;
      return gate.pass(openingCertificate(input, { products, contributor }), context);
    }),

    handle(deposits.getCertificate, async (input, context) => {
      const { account, reading } = await live.account(context, input.account);
      if (!account.terms.certificate) throw notACertificate(account);
      return certificateViewOf(account, reading.day.postingDate);
    }),

    handle(deposits.instructCertificate, async (input, context) => {
      const { account } = await live.account(context, input.account);
      return gate.pass(instructing(input, account.terms.certificate?.interestAccount), context);
    }),

    handle(deposits.bumpUpCertificate, async ({ account }, context) =>
      gate.pass(bumpingUp(account, await db.read(context, readProducts)), context),
    ),

    handle(deposits.quoteCertificate, async ({ account: number, amount }, context) => {
      const { reading } = await live.account(context, number);
      const account = findCertificate(reading, number);
      const quote = isRefusal(account) ? account : quoteFor(account, reading, { amount });
      if (isRefusal(quote)) throw quote;
      return quote;
    }),

    handle(deposits.withdrawFromCertificate, (input, context) =>
      gate.pass(withdrawing(input), context),
    ),
    handle(deposits.addToCertificate, (input, context) => gate.pass(adding(input), context)),
    handle(deposits.listMaturities, (input, context) =>
      listMaturities({ db, live }, input, context),
    ),
  ];
}
