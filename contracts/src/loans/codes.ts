/** A loan's codes are 3xx for a payment, 4xx when staff enter its interest, and 7xx for an issue. */
import type { TransactionCode } from '../deposits/catalogue.ts';

export const CODES = {
  scheduled_transfer: 333,
  delinquent_transfer: 343,
  charge_off: 369,
  insurance_refund: 374,
  closeout: 375,
  journal_voucher: 722,
  add_on: 731,
  debt_protection: 754,
  disability_insurance: 763,
  life_insurance: 764,
} as const;

/** A share's check and transfer are 202 and 203. From a loan both are issued as 731. */
export function codeOf(direction: 'credit' | 'debit', method: number): number {
  if (direction === 'credit') return 300 + method;
  return method === 2 || method === 3 ? CODES.add_on : 700 + method;
}

export const isCloseout = (code: number): boolean => code === 375 || code === 475;

export const isPremium = (code: number): boolean => [704, 724, 754, 763, 764].includes(code);

/** What staff may add to a loan with no money paid out. Each counts among the year's fees. */
export const CHARGES = [704, 709, 724, 729, 739, 740, 748, 749, 754, 758, 763, 764, 786] as const;

type Line = readonly [method: number, name: string, only?: 'payment' | 'issue'];

const LINES: Partial<Record<TransactionCode['family'], readonly Line[]>> = {
  counter: [
    [1, 'Cash'],
    [2, 'Check', 'payment'],
  ],
  transfer: [
    [3, 'Transfer', 'payment'],
    [6, 'Phone transfer'],
    [16, 'Overdraft transfer', 'issue'],
    [33, 'System transfer'],
    [43, 'Delinquent transfer', 'payment'],
  ],
  electronic: [
    [87, 'Electronic transfer'],
    [88, 'ACH'],
    [89, 'Wire'],
  ],
  income: [
    [5, 'Payroll', 'payment'],
    [55, 'Pension', 'payment'],
    [65, 'Social Security', 'payment'],
  ],
  fees: [
    [39, 'Service fee', 'issue'],
    [48, 'Fee', 'issue'],
    [58, 'Finance charge', 'issue'],
    [86, 'Transfer fee', 'issue'],
  ],
  insurance_and_tax: [
    [4, 'Family protection', 'issue'],
    [24, 'Auto insurance', 'issue'],
    [40, 'Property tax', 'issue'],
    [54, 'Debt protection', 'issue'],
    [63, 'Disability insurance', 'issue'],
    [64, 'Life or other insurance', 'issue'],
    [74, 'Insurance refund', 'payment'],
  ],
  collection: [
    [9, 'Collection fee', 'issue'],
    [29, 'Legal fee', 'issue'],
    [49, 'Repossession'],
    [69, 'Charge-off', 'payment'],
  ],
  other: [
    [22, 'Journal voucher'],
    [31, 'Advance', 'issue'],
    [75, 'Closeout', 'payment'],
  ],
};

/** A charge is picked at its own route, so these are all that a deposit or withdrawal may name. */
const BY_HAND = new Set([305, 322, 349, 355, 365, 387, 389, 722, 787, 789]);

export const CATALOGUE: readonly TransactionCode[] = Object.entries(LINES).flatMap(
  ([family, lines]) =>
    lines.flatMap(([method, name, only]) =>
      (only ? [only] : (['payment', 'issue'] as const)).map((type) => {
        const code = (type === 'payment' ? 300 : 700) + method;
        const byHand = BY_HAND.has(code);
        return { code, type, method, name, family: family as TransactionCode['family'], byHand };
      }),
    ),
);
