import { deposits, formatSuffix, isLoanSuffix, patched, Refusal } from '@estes/contracts';
import { audit, handle, type Handler } from '@estes/infra';
import { PRIMARY_SHARE } from '../accounts/account.ts';
import type { DepositsPlatform } from '../platform.ts';
import { controlAccountOf, readProducts, rowOfProduct, USUAL_PROFILE } from './products.ts';

const MAX_PRODUCTS = 500;
const SHORTEST_DAYS = { days: 1, months: 28, years: 365 };

function faultIn({ code, kind, plan, suffixes }: deposits.Product): string | undefined {
  if (plan && kind !== 'savings' && kind !== 'certificate') {
    return 'plan: only savings and certificates can have one.';
  }
  const taken = suffixes.find(isLoanSuffix);
  if (taken !== undefined) return `suffixes: ${formatSuffix(taken)} is kept for loans.`;
  if (code !== PRIMARY_SHARE) {
    return suffixes.includes(0) ? 'suffixes: 00 is kept for the primary share.' : undefined;
  }
  const [only = 0, ...more] = suffixes;
  return only > 1 || more.length > 0 ? 'suffixes: must be either 00 or 01.' : undefined;
}

function checked(product: deposits.Product): deposits.Product {
  const fault = faultIn(product);
  if (fault) throw new Refusal('invalid_request', fault);
  return { ...product, suffixes: [...new Set(product.suffixes)] };
}

function profileOf(
  { kind, certificate }: Pick<deposits.Product, 'kind' | 'certificate'>,
  changes: Partial<deposits.CertificateProfile> | undefined,
): deposits.CertificateProfile | null {
  if (kind !== 'certificate') {
    if (changes) throw new Refusal('invalid_request', 'certificate: only a certificate has one.');
    return null;
  }
  if (!certificate && (changes?.term === undefined || changes.rate === undefined)) {
    throw new Refusal('invalid_request', 'certificate: must give a term and a rate.');
  }
  const profile = patched(certificate ?? USUAL_PROFILE, changes);
  const { length, unit } = profile.term;
  if (profile.graceDays >= length * SHORTEST_DAYS[unit]) {
    const detail = `certificate.graceDays: ${profile.graceDays} must be fewer than the term has.`;
    throw new Refusal('invalid_request', detail);
  }
  return profile;
}

export function productHandlers({ db, once }: DepositsPlatform): Handler[] {
  return [
    handle(deposits.listProducts, async (_, context) => {
      return { items: await db.read(context, readProducts), nextCursor: null };
    }),

    handle(deposits.createProduct, (input, context) =>
      once(deposits.createProduct.output, context, async (tx) => {
        tx.lock('products');
        const products = await readProducts(tx);
        if (products.some(({ code }) => code === input.code)) {
          throw new Refusal('product_exists', `There is already a product ${input.code}.`);
        }
        if (products.length >= MAX_PRODUCTS) {
          throw new Refusal('too_large', `A credit union may have ${MAX_PRODUCTS} share products.`);
        }
        const certificate = profileOf({ ...input, certificate: null }, input.certificate);
        const product = checked({ ...input, certificate, controlAccount: controlAccountOf(input) });
        const after = rowOfProduct(product);
        tx.insert('products', [after]);
        audit(tx, context, { record: 'product', recordId: product.code, after });
        return product;
      }),
    ),

    handle(deposits.updateProduct, ({ product: code, ...changes }, context) =>
      db.transact(context, async (tx) => {
        tx.lock('products');
        const before = (await readProducts(tx)).find((each) => each.code === code);
        if (!before) throw new Refusal('not_found', `There is no product ${code}.`);
        const certificate = profileOf(before, changes.certificate);
        const product = checked(patched(before, { ...changes, certificate }));
        const [was, after] = [rowOfProduct(before), rowOfProduct(product)];
        const data = { ...after, ...(!certificate && { certificate: undefined }) };
        await tx.models.product.updateMany({ where: { code }, data });
        audit(tx, context, { record: 'product', recordId: code, before: was, after });
        return product;
      }),
    ),
  ];
}
