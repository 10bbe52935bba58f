import { z } from 'zod';
import { getAccount } from '../deposits/accounts.ts';
import { entryStatus } from '../deposits/entries.ts';
import { listTransactions } from '../deposits/history.ts';
import { command, type Command } from '../messages/command.ts';
import { channel } from '../messages/context.ts';
import { page } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { getLoan, ofLoan } from './loans.ts';

/** Where a posting went. Like its amount, each part is negative in a payment. */
export const parts = z.object({
  principal: money,
  interest: money,
  lateFee: money,
  escrow: money,
  excess: money.describe('Beyond the payoff, and sent to the primary share'),
  recovery: money.describe('Of a debt that was charged off'),
});
export type Parts = z.output<typeof parts>;

export const posting = z.object({
  id: id.describe('Shared with the share or the cash on its other side'),
  status: entryStatus,
  sequence: z.int().nullable().describe('Its place in the loan, or null while pending'),
  amount: money.describe('Positive when it adds to the debt, and negative for a payment'),
  ...parts.shape,
  balance: money.describe('The principal after it'),
  businessDate: plainDate,
  effectiveDate: plainDate,
  at: instant,
  description: z.string(),
  code: z.int().nullable().describe('As in 303. A late fee and a recomputation have none.'),
  name: z.string(),
  channel,
  reverses: id.nullable(),
  reversedBy: id.nullable(),
  tellerNumber: z.string().nullable(),
});
export type Posting = z.output<typeof posting>;

export const listPostings = command('loans.listPostings', {
  route: {
    at: 'GET ~/loans/{account}/transactions',
    summary: "Read a loan's history, newest first",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: listTransactions.input.shape,
  output: page(posting),
});

/** What answers a route about any account, when its suffix is a loan's. */
export const IN_PLACE_OF = new Map<Command, Command>([
  [getAccount, getLoan],
  [listTransactions, listPostings],
]);

const year = z.object({
  year: z.int(),
  interestPaid: money,
  fees: money.describe('Late fees paid, and charges and premiums added'),
  points: money,
  mortgageInsurance: money,
  advances: z.int(),
  closingBalance: money,
});
export type YearOfLoan = z.output<typeof year>;

export const getTotals = command('loans.getTotals', {
  route: {
    at: 'GET ~/loans/{account}/totals',
    summary: "Read a loan's yearly totals, its month ends and its rate changes",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: ofLoan,
  output: z.object({
    year,
    priorYear: year,
    monthEnds: z
      .array(
        z.object({
          month: z.string(),
          balance: money,
          daysDelinquent: z.int(),
          monthsDelinquent: z.int().describe('From 0 to 9, for internal use'),
          reported: z.enum(['included', 'excluded', 'zero_payment']).describe('To credit bureaus'),
        }),
      )
      .describe('Up to 24, the latest first'),
    rateChanges: z.array(z.object({ on: plainDate, rate: percent })).describe('Up to 100'),
  }),
});

/** Answers once an entry of `deposits` is whole in each of its loans, and says what it did there. */
export const awaitEntry = command('loans.awaitEntry', {
  input: { id },
  output: z.array(z.object({ accountNumber, balance: money, ...parts.shape })),
});
