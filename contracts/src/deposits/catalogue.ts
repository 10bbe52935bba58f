/** Every code that a posting to a share may carry, by the name that staff know it by. */
import { z } from 'zod';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { CATALOGUE as OF_LOANS } from '../loans/codes.ts';
import { command } from '../messages/command.ts';
import { page } from '../messages/shapes.ts';
import { text } from '../values/text.ts';
import { isReversal } from './codes.ts';

const family = z.enum([
  ...['counter', 'transfer', 'electronic', 'card', 'income', 'earnings', 'nsf', 'fees'],
  ...['insurance_and_tax', 'collection', 'retirement', 'other'],
] as const);
export type Family = z.output<typeof family>;

type Line = readonly [method: number, name: string, only?: 'deposit' | 'withdrawal'];

const contribution = (thisYear: number, lastYear: number, name: string): Line[] => [
  [thisYear, name, 'deposit'],
  [lastYear, `${name}, received last year`, 'deposit'],
];

const distribution = (complete: number, partial: number, name: string): Line[] => [
  [complete, `${name}, complete`, 'withdrawal'],
  [partial, `${name}, partial`, 'withdrawal'],
];

const LINES: Record<Family, readonly Line[]> = {
  counter: [
    [1, 'Cash'],
    [2, 'Check'],
    [20, 'Held check', 'deposit'],
    [46, 'Draft purchase', 'withdrawal'],
    [52, 'Certified draft'],
    [56, 'Certified funds'],
    [80, 'Draft', 'withdrawal'],
  ],
  transfer: [
    [3, 'Transfer'],
    [6, 'Phone transfer'],
    [16, 'Overdraft transfer'],
    [33, 'System transfer', 'withdrawal'],
    [43, 'Transfer to a delinquent loan', 'withdrawal'],
    [84, 'Voice response transfer'],
  ],
  electronic: [
    [44, 'Mobile deposit'],
    [45, 'Remote capture', 'deposit'],
    [85, 'Shared branch'],
    [87, 'Electronic transfer'],
    [88, 'ACH'],
    [89, 'Wire'],
  ],
  card: [
    [78, 'Credit card purchase', 'withdrawal'],
    [81, 'Batch debit card'],
    [82, 'PIN card'],
    [83, 'Signature card'],
  ],
  income: [
    [5, 'Payroll'],
    [55, 'Pension'],
    [65, 'Social Security'],
  ],
  earnings: [
    [7, 'Dividend', 'deposit'],
    [8, 'Interest rebate', 'deposit'],
    [17, 'Interest earned'],
    [27, 'Special deposit interest', 'deposit'],
    [37, 'Penalty'],
    [47, 'Certificate interest'],
    [77, 'IRS withholding'],
    [79, 'Reward'],
  ],
  nsf: [
    [25, 'Returned item fee'],
    [26, 'NSF fee'],
    [41, 'Paid item fee'],
    [42, 'Returned check'],
    [76, 'Returned item'],
  ],
  fees: [
    [28, 'Draft fee'],
    [30, 'Member fee'],
    [38, 'EFT fee'],
    [39, 'Service fee'],
    [48, 'Fee'],
    [58, 'Finance charge', 'withdrawal'],
    [66, 'Stop payment fee'],
    [86, 'Transfer fee'],
  ],
  insurance_and_tax: [
    [4, 'Family group life insurance'],
    [24, 'Auto insurance'],
    [40, 'Property tax'],
    [54, 'Homeowners insurance or debt protection'],
    [63, 'Disability insurance'],
    [64, 'Other insurance'],
    [74, 'Insurance refund'],
  ],
  collection: [
    [9, 'Collection fee'],
    [29, 'Legal fee'],
    [49, 'Repossession'],
    [69, 'Charge-off', 'withdrawal'],
  ],
  retirement: [
    ...contribution(14, 19, 'Contribution'),
    ...contribution(10, 12, 'Rollover'),
    ...contribution(11, 13, 'Direct transfer in'),
    ...contribution(34, 35, 'Roth conversion'),
    [15, 'Contribution for last year', 'deposit'],
    [18, 'Internal transfer in', 'deposit'],
    ...distribution(92, 93, 'Normal distribution'),
    ...distribution(90, 91, 'Premature distribution'),
    ...distribution(21, 23, 'Premature distribution with an exception'),
    ...distribution(70, 71, 'Disability distribution'),
    ...distribution(72, 73, 'Death distribution'),
    ...distribution(60, 59, "Return of this year's excess"),
    ...distribution(62, 61, "Return of last year's excess"),
    ...distribution(50, 51, 'Distribution to a plan'),
    ...distribution(96, 97, 'Direct transfer out'),
    ...distribution(98, 99, 'Internal transfer out'),
    [67, 'Federal withholding', 'withdrawal'],
    [57, 'State withholding', 'withdrawal'],
  ],
  other: [
    [22, 'Journal voucher'],
    [75, 'Closeout', 'withdrawal'],
  ],
};

/** These say that money was really handed over, or that Estes or a network made the posting. */
const NOT_BY_HAND = new Set([1, 2, 3, 6, 7, 16, 20, 33, 37, 47, 69, 75, 77, 80, 81, 82, 83, 88]);

const transactionCode = z.object({
  code: z.int(),
  type: z.enum(['deposit', 'withdrawal', 'payment', 'issue']),
  method: z.int(),
  name: z.string(),
  family,
  byHand: z.boolean().describe('Staff may give it as the `code` of a deposit or a withdrawal'),
});
export type TransactionCode = z.output<typeof transactionCode>;

export const CATALOGUE: readonly TransactionCode[] = family.options.flatMap((family) =>
  LINES[family].flatMap(([method, name, only]) =>
    (only ? [only] : (['deposit', 'withdrawal'] as const)).map((type) => ({
      code: (type === 'deposit' ? 100 : 200) + method,
      ...{
        type,
        method,
        name,
        family,
        byHand: family !== 'retirement' && !NOT_BY_HAND.has(method),
      },
    })),
  ),
);

const BY_CODE = new Map([...CATALOGUE, ...OF_LOANS].map((each) => [each.code, each]));

/** Of a code or of its reversal. */
export const catalogued = (code: number): TransactionCode | undefined => BY_CODE.get(code % 1000);

/** NSF, collection and legal fees, which the catalogue lists with what they are for. */
const OTHER_FEES = new Set([9, 25, 26, 29, 41]);

export const isFee = (code: number): boolean =>
  OTHER_FEES.has(code % 100) || catalogued(code)?.family === 'fees';

export function nameOfCode(code: number): string {
  // A payment whose interest staff entered goes by the name of the ordinary one.
  const entered = Math.floor((code % 1000) / 100) === 4 ? 100 : 0;
  const name = catalogued(code - entered)?.name ?? `Code ${code % 1000}`;
  return isReversal(code) ? `Reversal: ${name}` : name;
}

export const listTransactionCodes = command('deposits.listTransactionCodes', {
  route: {
    at: 'GET ~/transaction-codes',
    summary: 'List the codes that a posting to a share or a loan may carry',
    permission: 'accounts.read',
  },
  input: {},
  output: page(transactionCode),
});

/** Miscellaneous items touch no member's account, and have a numbering of their own. */
export const MISCELLANEOUS = { cashOver: 7, cashShort: 8, ledgerDebit: 80, ledgerCredit: 90 };

const miscellaneousCode = z.strictObject({
  code: z
    .int()
    .refine(
      (code) => (code >= 24 && code <= 48) || (code >= 54 && code <= 78),
      'must be from 24 to 48, or from 54 to 78',
    ),
  name: text(40),
  direction: z
    .enum(['receipt', 'payment'])
    .describe('A receipt is money that the credit union takes, and credits the ledger account'),
  ledgerAccount,
  instrument: z.boolean().default(false).describe('It sells a money order or a like instrument'),
});
export type MiscellaneousCode = z.output<typeof miscellaneousCode>;

export const listMiscellaneousCodes = command('deposits.listMiscellaneousCodes', {
  route: {
    at: 'GET ~/miscellaneous-codes',
    summary: "List the credit union's own codes for miscellaneous items",
    permission: 'counter.read',
  },
  input: {},
  output: page(miscellaneousCode),
});

export const setMiscellaneousCodes = command('deposits.setMiscellaneousCodes', {
  route: {
    at: 'PUT ~/miscellaneous-codes',
    summary: "Replace the credit union's own codes for miscellaneous items",
    permission: 'settings.manage',
  },
  input: {
    items: z
      .array(miscellaneousCode)
      .max(50)
      .refine(
        (all) => new Set(all.map(({ code }) => code)).size === all.length,
        'must not give a code twice',
      ),
  },
  output: page(miscellaneousCode),
});
