/** A payment is one batch on its way to the ACH operator, or one pass-through file. */
import { z } from 'zod';
import { match } from '../compliance/screenings.ts';
import { sanctionsReview } from '../members/fields.ts';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { content, page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { paymentType, user } from './companies.ts';
import { check, entryAmount, MAX_RECIPIENTS, MAX_UPLOAD_BYTES, recipient } from './recipients.ts';
import { batchTerms, decision, newBatchTerms } from './templates.ts';

export const paymentStatus = z.enum([
  'approval_pending',
  'scheduled',
  'prefunding',
  'released',
  'processed',
  'cancelled',
  'declined',
  'failed',
]);
export type PaymentStatus = z.output<typeof paymentStatus>;

const repeat = z.strictObject({
  frequency: z.enum(['weekly', 'biweekly', 'semimonthly', 'monthly', 'quarterly', 'annually']),
  secondDay: z.int().min(1).max(31).optional().describe('The other day of a semimonthly series'),
  count: z.int().min(2).max(1000).optional().describe('Without it or `through`, until cancelled'),
  through: plainDate.optional(),
});
export type Repeat = z.output<typeof repeat>;

const adjustment = z.strictObject({
  recipient: id,
  amount: entryAmount.optional(),
  addenda: recipient.shape.addenda,
});
export type Adjustment = z.output<typeof adjustment>;

export const series = repeat.extend({
  firstDate: plainDate,
  occurrence: z.int().describe('This payment, counting from 1'),
  adjustments: z.array(adjustment),
});
export type Series = z.output<typeof series>;

export const paymentSummary = z.object({
  id,
  company: id,
  kind: z.enum(['payment', 'prenote', 'reversal', 'pass_through']),
  status: paymentStatus.describe('`released` is waiting for the credit union'),
  reason: z.string().nullable().describe('Why it was declined, or failed'),
  template: id.nullable(),
  reverses: id.nullable(),
  series: series.nullable(),
  batch: batchTerms.omit({ fundingAccount: true }).extend({ type: paymentType }).nullable(),
  balanced: z.boolean().describe('A pass-through file that has its own offset'),
  fundingAccount: accountNumber,
  date: plainDate.describe('The effective date'),
  sameDay: z.boolean().describe('It is to settle on the day on which it was started'),
  releaseAt: instant,
  entryCount: z.int(),
  credits: money.describe('To recipients'),
  debits: money,
  leftOut: z.int().describe('Recipients who are waiting on a prenote, or barred by a return'),
  initiatedBy: user,
  approvedBy: user.nullable(),
  reviewedBy: z.string().nullable().describe('At the credit union'),
  prefunded: z.boolean(),
  exceedsBalance: z.boolean().describe('When it was released'),
  file: z.object({ name: z.string(), url: z.string() }).nullable(),
});
export type PaymentSummary = z.output<typeof paymentSummary>;

/** Not checked again, since a pass-through file's entries are the company's own. */
export const paymentEntry = z.object({
  name: z.string(),
  identification: z.string().optional(),
  routingNumber: z.string(),
  accountNumber: z.string(),
  accountType: recipient.shape.accountType,
  amount: money,
  addenda: z.string().optional(),
  check: check.optional(),
});
export type PaymentEntry = z.output<typeof paymentEntry>;

export const screening = z.object({
  status: z.enum(['clean', 'possible_hit', 'not_screened']),
  hits: z.array(z.object({ name: z.string(), matches: z.array(match) })),
  review: z.string().optional(),
});
export type Screening = z.output<typeof screening>;

const payment = paymentSummary.extend({
  entries: z.array(
    paymentEntry.extend({
      position: z.int(),
      traceNumber: z.string().optional(),
      returned: z.string().optional(),
      changed: z.string().optional(),
      reversedBy: id.optional(),
    }),
  ),
  postings: z.array(
    z.object({
      transactionId: id.nullable().describe('Null until it is due'),
      purpose: z.enum(['prefunding', 'refund', 'offset', 'return']),
      dueOn: plainDate,
      direction: z.enum(['credit', 'debit']),
      amount: money,
      suspended: z.string().nullable().describe('Why it went to suspense, and not the account'),
    }),
  ),
  screening: screening.nullable().describe('Only for those who may read sanctions hits'),
});
export type Payment = z.output<typeof payment>;

const date = plainDate
  .optional()
  .describe('The effective date. By default, the earliest after today.');
const STARTING = ['not_entitled', 'limit_exceeded', 'effective_date_refused'] as const;
const initiating = { permission: 'origination.initiate', creates: true, movesMoney: true } as const;

export const payFromTemplate = command('ach.payFromTemplate', {
  route: {
    at: 'POST ~/ach/templates/{id}/payments',
    summary: 'Start a payment or a collection from a template, once or as a series',
    ...initiating,
    refusals: ['template_not_found', 'wrong_template_status', 'series_exists', ...STARTING],
  },
  input: {
    ...{ id, user, date, repeat: repeat.optional() },
    adjustments: z.array(adjustment).max(MAX_RECIPIENTS).default([]),
  },
  output: payment,
});

export const payOnce = command('ach.payOnce', {
  route: {
    at: 'POST ~/ach/companies/{id}/payments',
    summary: 'Start a one-time payment or collection',
    ...initiating,
    refusals: ['company_not_found', ...STARTING],
  },
  input: {
    ...{ id, user, date, type: paymentType },
    ...newBatchTerms,
    recipients: z
      .array(recipient.extend({ check: check.optional() }))
      .min(1)
      .max(MAX_RECIPIENTS),
  },
  output: payment,
});

export const passThrough = command('ach.passThrough', {
  route: {
    at: 'POST ~/ach/companies/{id}/pass-through-files',
    summary: "Take a company's own NACHA file, to be sent unedited",
    ...initiating,
    uploadLimitBytes: MAX_UPLOAD_BYTES,
    refusals: ['company_not_found', 'invalid_file', 'duplicate_file', ...STARTING],
  },
  input: {
    ...{ id, user, fundingAccount: newBatchTerms.fundingAccount },
    balanced: z.stringbool().default(false).describe('The file has its own offset entries'),
    content,
  },
  output: payment,
});

export const reversePayment = command('ach.reversePayment', {
  route: {
    at: 'POST ~/ach/payments/{id}/reversal',
    summary: 'Start the reversal of a processed payment, or of some of its entries',
    ...initiating,
    refusals: ['payment_not_found', 'not_entitled', 'not_reversible', 'already_reversed'],
  },
  input: {
    ...{ id, user },
    positions: z.array(z.int().min(1)).min(1).max(MAX_RECIPIENTS).optional(),
  },
  output: payment,
});

export const decidePayment = command('ach.decidePayment', {
  route: {
    at: 'POST ~/ach/payments/{id}/decision',
    summary: "Approve or decline another user's payment, for the company",
    permission: 'origination.initiate',
    refusals: ['payment_not_found', 'not_entitled', 'own_work', 'wrong_payment_status'],
  },
  input: { id, user, ...decision },
  output: payment,
});

export const cancelPayment = command('ach.cancelPayment', {
  route: {
    at: 'POST ~/ach/payments/{id}/cancel',
    summary: 'Cancel a payment that has not been released, and the rest of its series',
    permission: 'origination.initiate',
    refusals: ['payment_not_found', 'not_entitled', 'wrong_payment_status'],
  },
  input: { id, user },
  output: payment,
});

export const reviewPayment = command('ach.reviewPayment', {
  route: {
    at: 'POST ~/ach/payments/{id}/review',
    summary: 'Approve a released payment for the credit union and send it, or decline it',
    permission: 'origination.manage',
    movesMoney: true,
    refusals: [
      ...(['payment_not_found', 'wrong_payment_status', 'own_work', 'not_entitled'] as const),
      ...(['sanctions_hit', 'effective_date_refused', 'account_not_eligible'] as const),
    ],
  },
  input: { id, ...decision, sanctionsReview },
  output: payment,
});

export const listPayments = command('ach.listPayments', {
  route: {
    at: 'GET ~/ach/payments',
    summary: 'List originated payments, the latest first',
    permission: 'origination.read',
  },
  input: { company: id.optional(), status: paymentStatus.optional(), ...paging },
  output: page(paymentSummary),
});

export const getPayment = command('ach.getPayment', {
  route: {
    at: 'GET ~/ach/payments/{id}',
    summary: 'Read an originated payment, with its entries and postings',
    permission: 'origination.read',
    refusals: ['payment_not_found'],
  },
  input: { id },
  output: payment,
});

const advanced = z.object({ released: z.int(), posted: z.int() });
export type Advanced = z.output<typeof advanced>;

export const releasePayments = command('ach.releasePayments', {
  route: {
    at: 'POST ~/ach/releases',
    summary: 'Release the payments that are due within two banking days, without waiting',
    permission: 'origination.manage',
  },
  input: {},
  output: advanced.pick({ released: true }),
  job: 'brief',
});

/** Does whatever has come due. It is safe to repeat, and to run twice at once. */
export const advance = command('ach.advanceOrigination', { input: {}, output: advanced });

export const paymentStatusChanged = event('ach.payment_status_changed', {
  version: 1,
  data: paymentSummary.pick({ id: true, company: true, status: true, initiatedBy: true }),
});

/** The company must be told within two banking days (Nacha Operating Rules). */
export const entryAnswered = event('ach.originated_entry_answered', {
  version: 1,
  data: z.object({ payment: id, company: id, position: z.int(), code: z.string() }),
});
