import { isDeepStrictEqual } from 'node:util';
import {
  deposits,
  loans,
  orThrow,
  patched,
  Refusal,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import { audit, handle, insertInto, sql } from '@estes/infra';
import type { Handler, Platform, Transaction } from '@estes/infra';
import { z } from 'zod';
import { faultInCodes } from '../booking/particulars.ts';
import { requirePayeesKept } from '../escrow/store.ts';
import { requireCodesKept } from '../insurance/checks.ts';
import { productCoded, readProducts } from './products.ts';
import { readSettings, SETTINGS } from './settings.ts';

const MAX_PRODUCTS = 200;

const invalid = (why: string): Refusal => new Refusal('invalid_request', `${why}.`);

/** A plan that is new, or changed with no date given, charges nothing that fell due before today. */
function dated(plans: loans.LateFeePlan[], old: loans.LateFeePlan[], today: PlainDate) {
  return plans.map((plan) => {
    const same = old.find((each) => isDeepStrictEqual({ ...plan, from: each.from }, each));
    return { ...plan, from: plan.from ?? same?.from ?? today };
  });
}

async function checkPlans(tx: Transaction, { indexes, ratePlans }: loans.Settings): Promise<void> {
  const adrift = ratePlans.findIndex(({ index }) => !indexes.some(({ code }) => code === index));
  if (adrift >= 0) throw invalid(`ratePlans.${adrift}.index: must be one of the indexes`);
  const orphan = await tx.first<{ plan: string }>(sql`
    select plan from (
      select details ->> 'ratePlan' as plan from loans where status = 'open'
      union select particulars ->> 'ratePlan' from products) used
    where plan is not null and plan <> all (${ratePlans.map(({ code }) => code)}::text[]) limit 1`);
  if (orphan) throw invalid(`ratePlans: must keep ${orphan.plan}, which is in use`);
}

async function writeProduct(
  tx: Transaction,
  context: Context,
  { before, product }: { before?: loans.Product; product: loans.Product },
): Promise<loans.Product> {
  const { code } = product;
  // One that has since been retired stops no other change.
  const named = (['lateFeePlan', 'ratePlan', 'securityCode'] as const).filter(
    (name) => product[name] !== before?.[name],
  );
  const fault = faultInCodes(
    Object.fromEntries(named.map((name) => [name, product[name]])),
    await readSettings(tx),
  );
  if (fault) throw fault;
  const after = z.encode(loans.product, product);
  tx.send(sql`${insertInto('products', [{ code, particulars: after }])}
    on conflict (credit_union_id, code) do update set particulars = excluded.particulars`);
  const subject = { record: 'loan_product', recordId: code };
  audit(tx, context, { ...subject, before: before && z.encode(loans.product, before), after });
  return product;
}

export function settingsHandlers({ db, call, once }: Platform): Handler[] {
  return [
    handle(loans.getSettings, (_, context) => db.read(context, readSettings)),

    handle(loans.updateSettings, async (changes, context) => {
      const { postingDate } = await call(deposits.getBusinessDay, {}, context);
      return db.transact(context, async (tx) => {
        tx.lock('settings');
        const present = await readSettings(tx);
        const asked = patched(present, changes);
        const lateFeePlans = dated(asked.lateFeePlans, present.lateFeePlans, postingDate);
        const settings = { ...asked, lateFeePlans };
        if (changes.ratePlans ?? changes.indexes) await checkPlans(tx, settings);
        if (changes.insurancePlans) await requireCodesKept(tx, settings);
        if (changes.escrowPayees) await requirePayeesKept(tx, settings);
        tx.send(sql`${insertInto('settings', [{ settings: SETTINGS.write(settings) }])}
          on conflict (credit_union_id) do update set settings = excluded.settings`);
        const [before, after] = [present, settings].map((each) => z.encode(loans.settings, each));
        audit(tx, context, { record: 'loan_settings', recordId: tx.creditUnionId, before, after });
        return settings;
      });
    }),

    handle(loans.listProducts, async (_, context) => {
      return { items: await db.read(context, readProducts), nextCursor: null };
    }),

    handle(loans.addProduct, ({ like, ...changes }, context) =>
      once(loans.product, context, async (tx) => {
        tx.lock('settings');
        const products = await readProducts(tx);
        if (products.some(({ code }) => code === changes.code)) {
          throw new Refusal('product_exists', `There is already a loan product ${changes.code}.`);
        }
        if (products.length >= MAX_PRODUCTS)
          throw invalid(`code: there may be ${MAX_PRODUCTS} products`);
        const product = patched(orThrow(productCoded(products, like)), changes);
        return writeProduct(tx, context, { product });
      }),
    ),

    handle(loans.updateProduct, (changes, context) =>
      db.transact(context, async (tx) => {
        tx.lock('settings');
        const before = (await readProducts(tx)).find(({ code }) => code === changes.code);
        if (!before) throw new Refusal('not_found', `There is no loan product ${changes.code}.`);
        return writeProduct(tx, context, { before, product: patched(before, changes) });
      }),
    ),
  ];
}
