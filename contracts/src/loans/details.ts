/** What is recorded about a loan, and has no part in reckoning what it owes. */
import { z } from 'zod';
import { amountOrZero } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { plainDate } from '../values/plain-date.ts';
import { text } from '../values/text.ts';
import { selfServiceTransfers } from './facts.ts';
import { automaticTransfer, code } from './terms.ts';

export const loanClass = z.enum([
  ...['closed_end', 'open_end', 'line_of_credit', 'first_mortgage', 'second_mortgage'],
  ...['home_improvement', 'fha_title_1', 'single_payment', 'student', 'acquired', 'other'],
] as const);

const OFFSET = 'must be percentage points with at most four places, such as "1.25" or "-0.50"';
export const points = z.string(OFFSET).regex(/^-?\d{1,2}(\.\d{1,4})?$/, OFFSET);

const bankruptcy = z.strictObject({
  chapter: z.enum(['7', '11', '12', '13', 'wisconsin_128', 'unknown']),
  stage: z.enum(['filed', 'discharged', 'reaffirmed']).default('filed'),
  on: plainDate.optional(),
});
export type Bankruptcy = z.output<typeof bankruptcy>;

export const military = z
  .strictObject({
    covered: z.boolean().describe('A covered borrower under the Military Lending Act'),
    checkedOn: plainDate,
    evidence: text(80).describe("The database's certificate, or the credit report"),
  })
  .describe('The check that 32 CFR 232.5 gives a safe harbour for');

export const score = z.int().min(1).max(999);

const approval = z.strictObject({
  decision: z.enum(['approved', 'denied', 'exception', 'incomplete', 'pending']).optional(),
  amountRequested: amountOrZero.optional(),
  score: score.optional(),
  bankruptcyScore: z.int().min(0).max(9999).optional(),
  grade: text(2).optional(),
  debtRatioBefore: percent.optional(),
  debtRatioAfter: percent.optional(),
  interviewer: text(40).optional(),
});

const business = z.strictObject({
  callReportType: z.int().min(70).max(78).optional(),
  industryCode: z
    .string()
    .regex(/^\d{2,8}$/, 'must be a NAICS or SIC code')
    .optional(),
  riskRating: text(2).optional(),
  reviewOn: plainDate.optional(),
});

const mortgage = z.strictObject({
  type: z.enum(['first', 'second']).optional(),
  lienPosition: z.int().min(0).max(4).optional(),
  occupancy: z.enum(['principal_home', 'second_home', 'not_occupied']).optional(),
  highPriced: z.enum(['no', 'yes', 'hoepa', 'hpml']).optional(),
});

const modificationKind = z
  .enum(['forbearance', 'disaster', 'skip_a_pay', 'financial_difficulty'])
  .describe('Only `financial_difficulty` is reported as a restructuring');

/** Staff may change any of these. */
export const details = z.object({
  nickname: text(40).nullable(),
  actionCode: text(1).nullable(),
  reference: text(40).nullable().describe("The loan's id on another system"),
  locked: z.boolean().describe('It takes no postings'),
  hidden: z.boolean().describe('From self-service channels'),
  selfServiceTransfers,
  class: loanClass,
  securityCode: z.int().min(1).max(99),
  securityText: text(50).nullable().describe("Shown in place of the code's label"),
  purposeCode: z.int().min(1).max(99).nullable(),
  purposeText: text(50).nullable(),
  officer: text(40).nullable(),
  collector: text(40).nullable().describe('Set while the loan is in collections'),
  dealer: text(40).nullable(),
  participation: z.strictObject({ lender: text(40), rate: percent }).nullable(),
  approval,
  business: business.nullable(),
  mortgage: mortgage.nullable(),
  military: military.nullable(),
  lossAllowance: amountOrZero,

  automaticTransfer: automaticTransfer.nullable(),
  transfersToSkip: z.int().min(0).max(99),
  monthlyCap: z.int().min(1).max(99).nullable().describe('On automatic payments of every kind'),
  collectsFromShares: z
    .boolean()
    .describe("Whether delinquent transfers apply. A credit card needs its holder's authority."),
  lateFeePlan: code.nullable().describe('Null is exempt, as is a plan that is not defined'),
  ratePlan: code.nullable().describe('Null for a fixed rate'),
  riskOffset: points.describe("Added to the plan's rate, if the credit union lends by risk"),

  paymentNotice: z.enum(['none', 'notice', 'payment_book']),
  delinquencyNotices: z.boolean(),
  bureauReporting: z.enum(['include', 'exclude']),
  zeroPaymentMonths: z.int().min(0).max(9).describe('Month ends to report with no payment due'),
  grade: z.enum(['acceptable', 'substandard', 'non_accrual', 'doubtful', 'loss']),
  insider: z.enum(['official_family', 'employee', 'servicer_employee', 'credit_union']).nullable(),
  legalAction: z.enum(['judgment', 'foreclosure', 'deficiency', 'repossession']).nullable(),
  bankruptcy: bankruptcy.nullable(),
  modification: z
    .strictObject({
      kind: modificationKind,
      reason: text(80).optional(),
      on: plainDate.optional().describe('Today by default'),
    })
    .nullable(),
});
export type Details = Readonly<z.output<typeof details>>;
