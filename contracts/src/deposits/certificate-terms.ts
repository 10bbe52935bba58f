import { z } from 'zod';
import { accountNumber } from '../values/account-number.ts';
import { amountOrZero, money } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { plainDate } from '../values/plain-date.ts';
import { text } from '../values/text.ts';

const LONGEST = { days: 7300, months: 240, years: 20 };

// A time deposit lasts at least seven days: 12 CFR 204.2(c)(1).
const term = z
  .strictObject({ length: z.int().min(1), unit: z.enum(['days', 'months', 'years']) })
  .refine(
    ({ length, unit }) => length <= LONGEST[unit] && (unit !== 'days' || length >= 7),
    'must be from 7 days to 20 years',
  );
export type CertificateTerm = z.output<typeof term>;

/** What a product offers. A certificate keeps a copy until it renews. */
export const certificateProfile = z.strictObject({
  term,
  rate: percent,
  minimum: amountOrZero.describe('To open it, and to leave in it'),
  basis: z.enum(['actual_365', '30_360', 'actual_360']),
  compounding: z.enum(['none', 'daily']).describe('Between payments'),
  frequency: z.enum(['monthly', 'quarterly', 'semiannually', 'annually', 'at_maturity']),
  paidOn: z.enum(['anniversary', 'period_end', 'period_start']),
  penalty: z
    .strictObject({
      days: z.int().min(1).max(1825),
      on: z.enum(['original_amount', 'balance', 'amount_withdrawn']),
    })
    .nullable()
    .describe("That many days' interest, for an early withdrawal"),
  graceDays: z.int().min(0).max(30).describe('Free of penalty after a renewal'),
  addOns: z.boolean().describe('It takes deposits all through its term'),
  bumpUp: z.boolean().describe("The rate may be raised to the product's, once a term"),
});
export type CertificateProfile = z.output<typeof certificateProfile>;

/** What the member chooses, and may change. */
export const certificateInstructions = z.object({
  interestTo: z
    .enum(['certificate', 'share', 'checking', 'check', 'account'])
    .describe('`share` is the primary share, and `account` is `interestAccount`'),
  interestAccount: accountNumber.nullable(),
  atMaturity: z
    .enum(['renew', 'stay', 'to_share', 'to_plan', 'to_interest_account'])
    .describe("`to_plan` is the member's IRA or HSA share of the same plan"),
});
export type CertificateInstructions = z.output<typeof certificateInstructions>;

export const certificateTerms = z.object({
  ...certificateProfile.shape,
  ...certificateInstructions.shape,
  number: text(20),
  originalAmount: money.describe('What this term began with'),
  issuedOn: plainDate.describe('When this term began'),
  maturesOn: plainDate,
  nextInterestOn: plainDate.nullable().describe('Null once it has matured and not renewed'),
  graceEndsOn: plainDate.nullable().describe('The last day of the grace period that it is in'),
  bumpedOn: plainDate.nullable(),
});
export type CertificateTerms = z.output<typeof certificateTerms>;
