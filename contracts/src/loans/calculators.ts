/** Figures for a loan that is not booked. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { amount, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { military } from './details.ts';
import { frequency, MAX_PAYMENTS, offer, paymentCount } from './terms.ts';

export const interval = z.enum([
  ...frequency.exclude(['single']).options,
  'four_weekly',
  'bimonthly',
]);
export type Interval = z.output<typeof interval>;

export const series = z.strictObject({
  firstDate: plainDate,
  count: paymentCount.default(1),
  amount,
  frequency: interval.optional().describe('`bimonthly` is every two months. None for one payment.'),
});
export type Series = z.output<typeof series>;

const apr = z.string().describe('The annual percentage rate, to two places');

/** The figures of 12 CFR 1026.18. */
export const disclosure = z.object({
  apr,
  financeCharge: money,
  amountFinanced: money,
  totalOfPayments: money,
  prepaidFinanceCharges: money,
  payments: z.array(series),
});
export type Disclosure = z.output<typeof disclosure>;

export const calculateApr = command('loans.calculateApr', {
  route: {
    at: 'POST /v1/calculators/apr',
    summary: 'Work out an annual percentage rate by Regulation Z, appendix J',
    permission: 'day.read',
    refusals: ['impossible_terms'],
  },
  input: {
    amountFinanced: amount,
    advanceDate: plainDate,
    payments: z.array(series).min(1).max(100).describe(`At most ${MAX_PAYMENTS} payments in all`),
    disclosedApr: z
      .string()
      .regex(/^\d{1,6}(\.\d{1,4})?$/, 'must be a percentage such as "9.69"')
      .optional()
      .describe('To be checked against the tolerance of 12 CFR 1026.22(a)'),
  },
  output: z.object({
    apr,
    financeCharge: money,
    totalOfPayments: money,
    unitPeriod: z.string().meta({ examples: ['1 month'] }),
    withinTolerance: z.boolean().optional(),
  }),
});

export const installment = z.object({
  dueOn: plainDate,
  amount: money,
  interest: money,
  principal: money,
  balance: money,
});
export type Installment = z.output<typeof installment>;

export const REFUSALS_OF_TERMS = [
  'unknown_product',
  'impossible_terms',
  'rate_over_ceiling',
] as const;

export const quote = command('loans.quote', {
  route: {
    at: 'POST ~/loan-quotes',
    summary: "Work out a loan's payment, schedule and disclosure, and book nothing",
    permission: 'accounts.read',
    refusals: REFUSALS_OF_TERMS,
  },
  input: {
    ...offer,
    advanceDate: plainDate.optional().describe('Today by default'),
    military: military.optional(),
  },
  output: disclosure.extend({
    payment: money,
    proceeds: money,
    maturityDate: plainDate.nullable(),
    schedule: z.array(installment),
    warnings: z.array(z.string()),
  }),
});
