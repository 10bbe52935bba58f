/** The terms that a loan is made on. */
import { z } from 'zod';
import { accountNumber } from '../values/account-number.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { plainDate } from '../values/plain-date.ts';
import { text } from '../values/text.ts';
import { interestMethod } from './debt.ts';

/** Fifty years of weeks. */
export const MAX_PAYMENTS = 2600;

export const code = z
  .string()
  .regex(/^[a-z][a-z\d_]{0,39}$/, 'must be up to 40 small letters, digits and underscores');

export const frequency = z.enum([
  ...['weekly', 'biweekly', 'semimonthly', 'monthly'],
  ...['quarterly', 'semiannual', 'annual', 'single'],
] as const);
export type Frequency = z.output<typeof frequency>;

export const seasonalSkip = z
  .strictObject({ firstMonth: z.int().min(1).max(12), months: z.int().min(1).max(11) })
  .describe('No payment falls due in these months of any year');
export type SeasonalSkip = z.output<typeof seasonalSkip>;

const notices = z.boolean().default(true).describe('Whether the member is told of a change');

export const paymentRule = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('fixed') }),
  z.strictObject({
    kind: z.literal('percent_of_balance'),
    percent,
    minimum: amount,
    after: z.enum(['due_date', 'posting']).default('due_date').describe('When it is set again'),
    notices,
  }),
  z.strictObject({ kind: z.literal('reamortize'), notices }),
  z.strictObject({
    kind: z.literal('by_month'),
    amounts: z.array(amount.nullable()).length(12).describe('From January. Null is no change.'),
    notices,
  }),
]);
export type PaymentRule = z.output<typeof paymentRule>;

export const pledge = z
  .strictObject({
    amount: amountOrZero,
    declines: z
      .enum(['with_balance', 'with_payments', 'five_percent'])
      .default('with_balance')
      .describe('Once the balance is below it, by all principal paid, or to 5% at each month end'),
  })
  .describe('Held in the primary share');
export type Pledge = z.output<typeof pledge>;

export const paymentCount = z.int().min(1).max(MAX_PAYMENTS);

/** What a refinance sets anew. */
export const repayment = {
  rate: percent,
  payments: paymentCount.optional().describe('For a balloon, the number that it is amortized over'),
  frequency: frequency.optional().describe('Monthly by default'),
  firstPaymentDate: plainDate.optional().describe('One period from today by default'),
  payment: amount.optional().describe('The level payment by default'),
  balloonDate: plainDate.optional().describe('All that is unpaid falls due on it'),
  seasonalSkip: seasonalSkip.optional(),
  paymentRule: paymentRule.optional().describe("The product's by default"),
};

/** All that bears on the figures of a new loan. */
export const offer = {
  product: text(40).meta({ examples: ['personal'] }),
  amount: amount.optional().describe('What is lent. For a line, its first advance.'),
  ...repayment,
  interestMethod: interestMethod.optional().describe("The product's by default"),
  introductory: z.strictObject({ rate: percent, months: z.int().min(1).max(120) }).optional(),
  creditLimit: amount.optional().describe('For a line. Its `amount` by default.'),
  expiresOn: plainDate.optional().describe('A line gives no advance from this date on'),
  points: amountOrZero.optional().describe('Withheld from the amount, as a finance charge'),
  originationFee: amountOrZero.optional().describe('Withheld like points'),
};
export type Offer = z.output<z.ZodObject<typeof offer>>;

export const automaticTransfer = z.strictObject({
  from: accountNumber,
  amount: amount.nullable().default(null).describe('Null follows the payment, escrow included'),
  consent: text(80).optional().describe("For another member's share: how its owner agreed"),
});
export type AutomaticTransfer = z.output<typeof automaticTransfer>;
