import { z } from 'zod';
import { command } from '../messages/command.ts';
import { channel } from '../messages/context.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { firstBusinessDate, instant, plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { entryStatus, purpose } from './entries.ts';

const historyLine = z.object({
  id: id.describe('Shared by every account that the transaction touched'),
  status: entryStatus,
  sequence: z.int().nullable().describe('Its place in the account, or null while pending'),
  amount: money.describe('Positive into the account, negative out of it'),
  balance: money.nullable().describe('The booked balance after it, or null while pending'),
  businessDate: plainDate,
  effectiveDate: plainDate,
  at: instant,
  description: z.string(),
  code: z.int().describe('Its type and method, as in 201. A reversal has a leading 1.'),
  name: z.string().describe('Of the code'),
  purpose,
  channel,
  reference: z.string().nullable(),
  draftNumber: z.int().nullable(),
  reverses: id.nullable(),
  reversedBy: id.nullable().describe('The reversal that staff made of it'),
  partOf: id.nullable(),
  tellerNumber: z.string().nullable(),
  branch: z.int().nullable().describe('Where it took place'),
  homeBranch: z.int().nullable().describe("The member's branch then, or null while pending"),
  approver: z.string().nullable(),
  fileId: id.nullable().describe('The file that it came in'),
  batch: z.int().nullable().describe('The number of the run that posted it from its file'),
});
export type HistoryLine = z.output<typeof historyLine>;

const historyKind = z.enum([
  ...['deposits', 'withdrawals', 'drafts', 'ach', 'eft', 'payroll', 'remote_capture', 'fees'],
  ...['payments', 'issues'],
] as const);
export type HistoryKind = z.output<typeof historyKind>;

export const listTransactions = command('deposits.listTransactions', {
  route: {
    at: 'GET ~/accounts/{account}/transactions',
    summary: "Read an account's history, newest first",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: {
    account: accountNumber,
    from: firstBusinessDate.optional().describe('A business date'),
    through: firstBusinessDate.optional(),
    period: z
      .enum(['quarter', 'recent'])
      .optional()
      .describe('This quarter, or the last 40 entries within a year. All history by default.'),
    kind: historyKind.optional().describe('With their reversals. `eft` includes cards.'),
    ...paging,
  },
  output: page(historyLine),
});

const draftInQuery = z.coerce.number<number>().int().min(0).max(999_999_999_999_999).optional();

export const listDrafts = command('deposits.listDrafts', {
  route: {
    at: 'GET ~/accounts/{account}/drafts',
    summary: "Search an account's cleared drafts, newest first",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: {
    account: accountNumber,
    from: firstBusinessDate.optional().describe('The start of the quarter by default'),
    number: draftInQuery,
    lastNumber: draftInQuery.describe('Makes `number` the start of a range'),
    amount: amount.optional(),
    greatestAmount: amount.optional().describe('Makes `amount` the start of a range'),
    ...paging,
  },
  output: page(historyLine),
});

const counters = z.object({
  withdrawals: z.int().describe('All but fees, penalties and withholding'),
  counterWithdrawals: z.int().describe('Cash, and drafts paid at the counter'),
  checksIssued: z.int(),
  phoneTransfers: z.int(),
  drafts: z.int(),
  pinWithdrawals: z.int(),
  checksDeposited: z.int(),
  paidItems: z.int().describe('Paid into overdraft for a fee'),
  paidItemFees: money,
  returnedItems: z.int(),
  returnedItemFees: money,
});
export type Counters = z.output<typeof counters>;

export const getAccountTotals = command('deposits.getAccountTotals', {
  route: {
    at: 'GET ~/accounts/{account}/totals',
    summary: "Read an account's counters, low balances and overdraft totals",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: {
    account: accountNumber,
    through: firstBusinessDate.optional().describe('The business date that they stand at'),
  },
  output: z.object({
    through: plainDate,
    month: counters,
    quarter: counters,
    year: counters,
    priorYear: counters,
    lowBalance: money.describe("The month's. It may be negative."),
    monthlyLows: z
      .array(z.object({ month: z.string(), low: money }))
      .describe('Up to twelve earlier months, the latest first, never below zero'),
  }),
});
