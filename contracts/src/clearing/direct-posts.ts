/** Many members' transactions against one ledger account, which staff edit before they post. */
import { z } from 'zod';
import { MAX_BRANCHES } from '../bureau/branches.ts';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { fault } from '../messages/refusals.ts';
import { content, page, paging } from '../messages/shapes.ts';
import { accountNumber, MAX_MEMBER_NUMBER } from '../values/account-number.ts';
import { amountOrZero, money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { MAX_RECORD_LENGTH, positions } from './arrangements.ts';
import { OPEN_POST_CODE } from './post-codes.ts';

export const MAX_DIRECT_POST_LINES = 10_000;
export const MAX_DIRECT_POST_BYTES = 16 * 1024 * 1024;
export const MAX_LINE_AMOUNT = 9_999_999_99n;
/** The longest that Regulation CC presumes reasonable, on an exception (12 CFR 229.13(h)(4)). */
const MAX_HOLD_DAYS = 11;

const whole = (least: number, most: number): z.ZodCoercedNumber<number> =>
  z.coerce.number<number>().int().min(least).max(most);
const flag = z.stringbool({ truthy: ['true'], falsy: ['false'], error: 'must be true or false' });

/** What a line says. The widths are those of the flat format. */
export const lineFields = z.object({
  base: z.int().min(0).max(MAX_MEMBER_NUMBER).describe('The member number, less its check digit'),
  type: z.int().min(0).max(999).describe('The suffix'),
  amount: amountOrZero.refine((cents) => cents <= MAX_LINE_AMOUNT, 'must be at most 9999999.99'),
  description: text(20),
  code: z.enum(['D', 'P', 'W']).describe('A deposit, a loan payment or a withdrawal'),
  planCode: z
    .enum(['C', 'P', 'R', 'T'])
    .describe(
      'To an IRA or HSA: a contribution for this year or the prior, a rollover, a transfer',
    ),
  holdDays: z.int().min(0).max(MAX_HOLD_DAYS).describe('Banking days'),
});
export type LineFields = z.output<typeof lineFields>;
const fields = lineFields.shape;

export const directPostLine = z.object({
  line: z.int().describe('Its row in the file. Lines that are added follow the last.'),
  base: fields.base.nullable(),
  type: fields.type.nullable(),
  amount: money.nullable(),
  description: z.string().nullable(),
  code: fields.code.nullable(),
  planCode: fields.planCode.nullable(),
  holdDays: z.int().nullable(),
  suspended: z.boolean().describe('It does not post'),
  accountNumber: accountNumber.nullable(),
  error: z.string().nullable(),
});
export type DirectPostLine = z.output<typeof directPostLine>;

export const directPostHeader = z.object({
  branch: z.int().min(1).max(MAX_BRANCHES),
  date: plainDate.describe('When its lines take effect. They wait for a later one.'),
  postCode: z.int().min(1).max(OPEN_POST_CODE),
  ledgerAccount: ledgerAccount.describe(`Given only with post code ${OPEN_POST_CODE}`),
  allowNegative: z.boolean(),
  allowZero: z.boolean().describe("A line for 0.00 puts a message in the member's history"),
  secondDescription: text(40).nullable().describe('Added to that of every line'),
});
export type DirectPostHeader = z.output<typeof directPostHeader>;

const status = z.enum(['editing', 'posted', 'cleared']);

export const directPost = z.object({
  id,
  name: z.string().nullable(),
  status,
  receivedAt: instant,
  ...directPostHeader.shape,
  lines: z.int(),
  inError: z.int().describe('Lines that must be corrected or suspended'),
  suspended: z.int(),
  deposits: money.describe('With payments. The totals are of the lines that can post.'),
  withdrawals: money,
  net: money,
  warnings: z.array(fault),
  fileId: id.nullable().describe('The file that it posted as, for its items, reports and reversal'),
});
export type DirectPost = z.output<typeof directPost>;

const CHANGING = ['direct_post_not_found', 'wrong_file_status'] as const;

export const importDirectPost = command('clearing.importDirectPost', {
  route: {
    at: 'POST ~/direct-posts',
    summary: 'Begin a batch from a file. The fields of a line are defaults for those left empty.',
    permission: 'direct_posts.upload',
    creates: true,
    uploadLimitBytes: MAX_DIRECT_POST_BYTES,
    refusals: ['invalid_file', 'duplicate_file', 'post_code_not_found', 'branch_not_found'],
  },
  input: {
    format: z.enum(['csv', 'fixed', 'flat', 'nacha']).default('csv'),
    positions: positions.optional(),
    recordLength: whole(1, MAX_RECORD_LENGTH).optional(),
    name: text(200).optional(),
    branch: whole(1, MAX_BRANCHES).optional(),
    date: plainDate.optional(),
    postCode: whole(1, OPEN_POST_CODE).default(OPEN_POST_CODE),
    ledgerAccount: ledgerAccount.optional(),
    allowNegative: flag.optional(),
    allowZero: flag.optional(),
    secondDescription: text(40).optional(),
    type: whole(0, 999).optional(),
    amount: fields.amount.optional(),
    description: fields.description.optional(),
    code: fields.code.optional(),
    planCode: fields.planCode.optional(),
    holdDays: whole(0, MAX_HOLD_DAYS).optional(),
    content,
  },
  output: directPost,
});

export const listDirectPosts = command('clearing.listDirectPosts', {
  route: {
    at: 'GET ~/direct-posts',
    summary: 'List batches, newest first',
    permission: 'files.read',
  },
  input: { status: status.optional(), ...paging },
  output: page(directPost),
});

export const getDirectPost = command('clearing.getDirectPost', {
  route: {
    at: 'GET ~/direct-posts/{id}',
    summary: 'Read a batch and its totals',
    permission: 'files.read',
    refusals: ['direct_post_not_found'],
  },
  input: { id },
  output: directPost,
});

export const changeDirectPost = command('clearing.changeDirectPost', {
  route: {
    at: 'PATCH ~/direct-posts/{id}',
    summary: "Change a batch's header, and check every line again",
    permission: 'files.post',
    refusals: [...CHANGING, 'post_code_not_found', 'branch_not_found'],
  },
  input: { id, ...directPostHeader.partial().shape },
  output: directPost,
});

export const listDirectPostLines = command('clearing.listDirectPostLines', {
  route: {
    at: 'GET ~/direct-posts/{id}/lines',
    summary: "List a batch's lines",
    permission: 'files.read',
    refusals: ['direct_post_not_found'],
  },
  input: { id, order: z.enum(['line', 'errors_first']).default('line'), ...paging },
  output: page(directPostLine),
});

export const addDirectPostLine = command('clearing.addDirectPostLine', {
  route: {
    at: 'POST ~/direct-posts/{id}/lines',
    summary: 'Add a line',
    permission: 'files.post',
    creates: true,
    refusals: [...CHANGING, 'too_large'],
  },
  input: { id, ...lineFields.partial({ planCode: true, holdDays: true }).shape },
  output: directPostLine,
});

export const changeDirectPostLine = command('clearing.changeDirectPostLine', {
  route: {
    at: 'PATCH ~/direct-posts/{id}/lines/{line}',
    summary: 'Correct or suspend a line',
    permission: 'files.post',
    refusals: [...CHANGING, 'line_not_found'],
  },
  input: {
    id,
    line: whole(1, 999_999_999),
    ...lineFields.partial().shape,
    planCode: fields.planCode.nullable().optional(),
    suspended: z.boolean().optional(),
  },
  output: directPostLine,
});

/** It needs no Idempotency-Key: a batch posts once, however often it is asked to. */
export const postDirectPost = command('clearing.postDirectPost', {
  route: {
    at: 'POST ~/direct-posts/{id}/post',
    summary: 'Check every line again, and post those that are not suspended',
    permission: 'files.post',
    refusals: [...CHANGING, 'lines_in_error'],
  },
  job: 'brief',
  input: { id },
  output: directPost,
});

export const clearDirectPost = command('clearing.clearDirectPost', {
  route: {
    at: 'DELETE ~/direct-posts/{id}',
    summary: 'Clear a batch that has not posted',
    permission: 'files.post',
    refusals: CHANGING,
  },
  input: { id },
  output: directPost,
});
