import { loans, Refusal } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);

const usual = (code: string, name: string, rest: Partial<loans.Product> = {}): loans.Product => ({
  ...{ code, name, structure: 'installments', class: 'closed_end', suffixes: range(5, 29) },
  ...{ offered: true, controlAccount: '701000', interestMethod: 'actual_365', paysAhead: true },
  ...{ paymentRule: { kind: 'fixed' }, securityCode: 1, lateFeePlan: 'standard', ratePlan: null },
  ...{ dwelling: false, paydayAlternative: false, ...rest },
});

const LINE: Partial<loans.Product> = {
  ...{ structure: 'line', class: 'line_of_credit', controlAccount: '702000', paysAhead: false },
  paymentRule: {
    ...{ kind: 'percent_of_balance', percent: '3', minimum: 25_00n },
    ...{ after: 'due_date', notices: false },
  },
};

const REAL_ESTATE: Partial<loans.Product> = {
  ...{ suffixes: range(60, 69), controlAccount: '704000', dwelling: true, securityCode: 12 },
};

const USUAL_PRODUCTS: readonly loans.Product[] = [
  usual('personal', 'Personal loan'),
  usual('auto', 'Auto loan', { securityCode: 4 }),
  usual('used_auto', 'Used auto loan', { securityCode: 5 }),
  usual('share_secured', 'Share-secured loan', { securityCode: 2 }),
  usual('student', 'Student loan', { class: 'student', securityCode: 13 }),
  usual('payday_alternative', 'Payday alternative loan', { paydayAlternative: true }),
  usual('single_payment', 'Single-payment loan', {
    structure: 'single_payment',
    class: 'single_payment',
  }),
  usual('mortgage', 'First mortgage', {
    ...{ ...REAL_ESTATE, class: 'first_mortgage', interestMethod: 'monthly_360', securityCode: 11 },
  }),
  usual('second_mortgage', 'Second mortgage', { ...REAL_ESTATE, class: 'second_mortgage' }),
  usual('home_equity_line', 'Home equity line', { ...LINE, ...REAL_ESTATE }),
  usual('line_of_credit', 'Line of credit', { ...LINE, suffixes: range(75, 79) }),
  usual('revolving', 'Revolving loan', { ...LINE, class: 'open_end', suffixes: range(30, 39) }),
  usual('credit_card', 'Credit card', { ...LINE, class: 'open_end', suffixes: range(40, 44) }),
];

/** The usual ones, as the credit union has changed them, and its own. */
export async function readProducts(tx: Transaction): Promise<loans.Product[]> {
  const rows = await tx.query<{ particulars: object }>(sql`select particulars from products`);
  const own = rows.map(({ particulars }) => loans.product.parse(particulars));
  const byCode = new Map([...USUAL_PRODUCTS, ...own].map((each) => [each.code, each]));
  return [...byCode.values()].sort((a, b) => (a.code < b.code ? -1 : 1));
}

export function productCoded(
  products: readonly loans.Product[],
  code: string,
): loans.Product | Refusal {
  const product = products.find((each) => each.code === code.toLowerCase());
  const codes = products.map((each) => each.code).join(', ') || 'none';
  return product ?? new Refusal('unknown_product', `The loan product must be one of: ${codes}.`);
}
