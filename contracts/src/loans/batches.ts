/** Jobs that move money for many loans. Each run is a batch, whose lines are its report. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { payeeKind } from './escrow-payees.ts';
import { code } from './terms.ts';

/** In the order that the close runs them. */
export const job = z.enum([
  ...['delinquent_transfers', 'scheduled_transfers'],
  ...['premiums', 'premiums_with_interest', 'debt_protection'],
  ...['escrow_bills', 'escrow_analysis', 'escrow_refunds'],
] as const);
export type Job = z.output<typeof job>;

/** What a run may be asked for, beside its date. Each job reads those that concern it. */
export const runOptions = z.object({
  plans: z
    .union([z.literal('all'), z.array(code).min(1).max(50)])
    .optional()
    .describe("Premiums: these plans, in place of the job's own kind"),
  bills: payeeKind.optional().describe('Escrow: only this kind'),
  payees: z.array(code).min(1).max(500).optional().describe('Escrow: only these'),
  noticesOnly: z
    .boolean()
    .optional()
    .describe('`escrow_bills`: tell of shortages, and pay nothing'),
  apply: z.boolean().optional().describe('`escrow_analysis` only reports without it'),
});
export type RunOptions = z.output<typeof runOptions>;

export const batch = z.object({
  id,
  job,
  status: z
    .enum(['trial', 'pending', 'posting', 'posted', 'discarded'])
    .describe('A trial never posts. The close posts what is pending.'),
  date: plainDate,
  through: plainDate.describe('The last date that it covers'),
  madeBy: z.string(),
  madeAt: instant,
  lines: z.int(),
  wanted: money,
  moved: money,
});
export type Batch = z.output<typeof batch>;

export const batchLine = z.object({
  accountNumber,
  /** Tells it from the loan's other lines in the batch: a due date, or a cover. */
  item: z.string(),
  donor: accountNumber.nullable(),
  wanted: money,
  moved: money.describe('Until the batch posts, what would move now'),
  outcome: z.string().describe('`posted`, `short`, `last_payment`, or why nothing moves'),
  figures: z.record(z.string(), z.string()).describe('What the amount was worked out from'),
});
export type BatchLine = z.output<typeof batchLine>;

export const runJob = command('loans.runJob', {
  route: {
    at: 'POST ~/loan-batches',
    summary: 'Run a job into a pending batch, or as a trial',
    permission: 'loans.run_jobs',
  },
  job: 'brief',
  input: {
    job,
    date: plainDate.optional().describe('Today by default. Only a trial may be for a later one.'),
    trial: z.boolean().default(false),
    ...runOptions.shape,
  },
  output: batch,
});

export const listBatches = command('loans.listBatches', {
  route: {
    at: 'GET ~/loan-batches',
    summary: 'List batches, newest first',
    permission: 'loans.read',
  },
  input: { status: batch.shape.status.optional(), date: plainDate.optional(), ...paging },
  output: page(batch),
});

export const listBatchLines = command('loans.listBatchLines', {
  route: {
    at: 'GET ~/loan-batches/{id}/lines',
    summary: "Read a batch's report",
    permission: 'loans.read',
    refusals: ['batch_not_found'],
  },
  input: {
    id,
    only: z.literal('exceptions').optional().describe('Those that moved less than was wanted'),
    ...paging,
  },
  output: page(batchLine),
});

export const postBatch = command('loans.postBatch', {
  route: {
    at: 'POST ~/loan-batches/{id}/post',
    summary: 'Post a pending batch now. Each line is worked out again.',
    permission: 'loans.run_jobs',
    refusals: ['batch_not_found', 'wrong_batch_status'],
  },
  job: 'brief',
  input: { id },
  output: batch,
});

export const discardBatch = command('loans.discardBatch', {
  route: {
    at: 'POST ~/loan-batches/{id}/discard',
    summary: 'Discard a pending batch',
    permission: 'loans.run_jobs',
    refusals: ['batch_not_found', 'wrong_batch_status'],
  },
  input: { id },
  output: batch,
});

export const previewClose = command('loans.previewClose', {
  route: {
    at: 'GET ~/loan-batches/preview',
    summary: "List the batches that tonight's close will post, and the jobs that it will run",
    permission: 'loans.read',
  },
  input: {},
  output: z.object({
    date: plainDate,
    nextBusinessDate: plainDate,
    pending: z.array(batch),
    jobs: z.array(job),
  }),
});

/**
 * One chunk of a step of the close. `loan_jobs` posts the pending batches and runs the jobs that
 * are due. `loan_servicing` charges late fees, changes rates and payments, accrues, and ends the
 * month. A chunk that is sent again does nothing more.
 */
export const runCloseStep = command('loans.runCloseStep', {
  input: {
    step: z.enum(['loan_jobs', 'loan_servicing']),
    date: plainDate,
    next: plainDate,
    after: z.string().optional(),
  },
  output: z.object({ lines: z.int(), amount: money, last: z.string().optional() }),
});

export const runCloseJobs = command('loans.runCloseJobs', {
  job: 'long',
  input: { date: plainDate, next: plainDate },
  output: runCloseStep.output,
});
