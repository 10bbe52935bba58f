import { behindItsBack, shared } from './api.ts';
import { bookLoan } from './loans.ts';

const tariff = (title, rate, codes, more = {}) => ({ title, rate, codes, ...more });

export const INSURANCE_PLANS = [
  {
    ...{ code: 'monthly', lifeLimit: '30000.00', disabilityLimit: '30000.00', retiredCodes: [45] },
    life: {
      single: tariff('Single life', '0.57', [40, 44, 45], { maxAge: 69 }),
      joint: tariff('Joint life', '0.95', [41], { maxAge: 69 }),
    },
    disability: { single: tariff('Disability', '1.44', [42, 44]) },
  },
  { code: 'protection', debtProtection: 1, life: { single: tariff('Gold', '3.27', [70]) } },
];

export const ESCROW_PAYEES = [
  { code: 'county', kind: 'tax', name: 'Synthetic County Treasurer' },
  { code: 'mutual', kind: 'insurance', name: 'Synthetic Mutual' },
];

/** The year of 12 CFR part 1024, appendix E, begun in April. */
export const BILLS = [
  { code: 'summer_tax', kind: 'tax', payee: 'county', amount: '500.00', dueOn: '2027-04-25' },
  { code: 'hazard', kind: 'insurance', payee: 'mutual', amount: '360.00', dueOn: '2027-06-20' },
  { code: 'winter_tax', kind: 'tax', payee: 'county', amount: '700.00', dueOn: '2027-09-10' },
];

export const SIGNED = { disclosedOn: '2027-03-05', requestedOn: '2027-03-05' };

/** 100.00 a month from April, with an escrow share that is not yet linked. */
export async function bookMortgage(cu, { balance, ...terms } = {}, member?) {
  const mortgage = { product: 'mortgage', amount: '12000.00', rate: '0', payments: 120 };
  const booked = await bookLoan(
    cu,
    { ...mortgage, firstPaymentDate: '2027-04-01', ...terms },
    member,
  );
  const { memberNumber } = booked.member;
  return { ...booked, escrow: await cu.openAccount({ product: 'escrow', memberNumber, balance }) };
}

export async function toldOf(cu, type) {
  const text =
    'select data from loans.outbox where credit_union_id = $1 and type = $2 order by position';
  const rows = await behindItsBack(shared(), text, [cu.id, `loans.${type}`]);
  return rows.map(({ data }) => data);
}
