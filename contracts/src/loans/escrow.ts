/** The share from which a loan's taxes and insurance are paid. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { escrowPayee, payeeKind } from './escrow-payees.ts';
import { keyedList } from './settings.ts';
import { code } from './terms.ts';

export const MAX_BILLS = 50;

export const billKind = z.enum([...payeeKind.options, 'mortgage_insurance']);

export const bill = z.strictObject({
  code: code.describe('Its name on this loan, such as `summer_tax`'),
  kind: billKind,
  payee: code,
  amount,
  dueOn: plainDate.describe('Of the next that is unpaid'),
  everyMonths: z.literal([1, 3, 6, 12]).default(12),
  reference: text(40).optional().describe('The parcel or the policy'),
});
export type Bill = z.output<typeof bill>;

export const escrowMethod = z.enum(['respa', 'plain']);

export const escrowTerms = z.object({
  method: escrowMethod,
  cushionMonths: z.int().min(0).max(2).describe('For `respa`'),
  extraFraction: z.int().min(1).max(99).nullable().describe('For `plain`: 16 adds a sixteenth'),
  bills: keyedList(bill, 'code', MAX_BILLS),
});
export type EscrowTerms = z.output<typeof escrowTerms>;

const projection = z.object({
  openingBalance: money.describe('What the share should hold when the year begins'),
  requiredBalance: money,
  cushion: money,
  lowPoint: money.describe('Of the trial balance, which begins at zero'),
  shortage: money.describe('With any deficiency'),
  deficiency: money.describe('The part of the shortage that is below zero'),
  surplus: money,
  handling: z.enum(['none', 'spread', 'asked', 'refunded', 'credited', 'retained']),
  months: z
    .array(
      z.object({
        ...{ month: z.string(), paidIn: money, paidOut: money, bills: z.array(z.string()) },
        balance: money.describe('From the required balance'),
      }),
    )
    .describe('The trial running balance'),
});
export type Projection = z.output<typeof projection>;

export const analysis = z.object({
  yearFrom: plainDate,
  yearlyBills: money,
  monthly: money.describe('With any shortage spread, or surplus credited'),
  ...{ payment: money, oldEscrow: money },
  escrow: money.describe('For each installment'),
  totalPayment: money,
  projection: projection.nullable().describe('For `respa`'),
});
export type Analysis = z.output<typeof analysis>;

const history = z.object({
  ...{ from: plainDate, openingBalance: money, paidIn: money },
  ...{ taxes: money, insurance: money, refunded: money, closingBalance: money },
  other: money.describe('Deposits and dividends'),
});

export const escrowStatement = z.object({
  id,
  kind: z.enum(['initial', 'annual', 'short_year', 'final']),
  on: plainDate,
  sendBy: plainDate,
  share: accountNumber,
  bills: z.array(bill),
  history: history.nullable().describe('Since the statement before'),
  analysis: analysis.nullable(),
});
export type EscrowStatement = z.output<typeof escrowStatement>;

const escrow = escrowTerms.extend({
  share: accountNumber,
  balance: money.describe('Negative while the credit union has advanced'),
  escrowPayment: money,
  totalPayment: money,
  yearFrom: plainDate,
  refundDue: money,
  analysis: analysis.describe('As it would come out today'),
});
export type EscrowView = z.output<typeof escrow>;

const order = {
  account: accountNumber,
  share: accountNumber,
  ...escrowTerms.partial().shape,
  bills: escrowTerms.shape.bills.min(1),
};

const LINKING = ['account_not_found', 'account_closed', 'account_not_eligible'] as const;
const LINKED = ['account_not_found', 'escrow_not_found'] as const;

export const quoteEscrow = command('loans.quoteEscrow', {
  route: {
    at: 'POST ~/loans/{account}/escrow/quotes',
    summary: 'Work out an escrow and its opening deposit, and change nothing',
    permission: 'loans.maintain',
    refusals: LINKING,
  },
  input: order,
  output: analysis,
});

export const setEscrow = command('loans.setEscrow', {
  route: {
    at: 'PUT ~/loans/{account}/escrow',
    summary: 'Link an escrow share and set the payment, or change the bills of one that is linked',
    permission: 'loans.maintain',
    refusals: [...LINKING, 'account_in_use'],
  },
  input: order,
  output: escrow,
});

export const getEscrow = command('loans.getEscrow', {
  route: {
    at: 'GET ~/loans/{account}/escrow',
    summary: "Read a loan's escrow",
    permission: 'accounts.read',
    refusals: LINKED,
  },
  input: { account: accountNumber },
  output: escrow,
});

export const analyzeEscrow = command('loans.analyzeEscrow', {
  route: {
    at: 'POST ~/loans/{account}/escrow/statements',
    summary: "Work one loan's escrow out again, apply it and begin a new escrow year",
    permission: 'loans.maintain',
    creates: true,
    refusals: [...LINKED, 'account_closed', 'account_in_use'],
  },
  input: { account: accountNumber },
  output: escrowStatement,
});

export const listEscrowStatements = command('loans.listEscrowStatements', {
  route: {
    at: 'GET ~/loans/{account}/escrow/statements',
    summary: "List the figures of a loan's escrow statements, newest first",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber, ...paging },
  output: page(escrowStatement),
});

export const endEscrow = command('loans.endEscrow', {
  route: {
    at: 'DELETE ~/loans/{account}/escrow',
    summary: 'Stop collecting escrow, and give the member the use of the share',
    permission: 'loans.maintain',
    refusals: [...LINKED, 'account_in_use'],
  },
  input: { account: accountNumber },
  output: escrowStatement,
});

export const escrowCheck = z.object({
  id: id.describe("That of the share's transaction"),
  accountNumber,
  on: plainDate,
  bill,
  payee: escrowPayee,
  advanced: money.describe('The part that the share lacked'),
});
export type EscrowCheck = z.output<typeof escrowCheck>;

export const listEscrowChecks = command('loans.listEscrowChecks', {
  route: {
    at: 'GET ~/escrow-checks',
    summary: 'List the checks for escrow bills, newest first',
    permission: 'loans.read',
  },
  input: { date: plainDate.optional(), account: accountNumber.optional(), ...paging },
  output: page(escrowCheck),
});

const about = { id, accountNumber, share: accountNumber, on: plainDate };

export const escrowChanged = event('loans.escrow_changed', {
  version: 1,
  data: z.object({
    ...about,
    ...analysis.pick({ payment: true, oldEscrow: true, escrow: true, totalPayment: true }).shape,
  }),
});

export const escrowShort = event('loans.escrow_short', {
  version: 1,
  data: z.object({
    ...{ ...about, bill: code, kind: billKind, dueOn: plainDate, amount: money },
    ...{ shortage: money, advanced: z.boolean(), wording: z.string() },
  }),
});

export const escrowStatementMade = event('loans.escrow_statement_made', {
  version: 1,
  data: z.object({
    ...{ ...about, statementId: id },
    ...escrowStatement.pick({ kind: true, sendBy: true }).shape,
  }),
});

export const escrowRefunded = event('loans.escrow_refunded', {
  version: 1,
  data: z.object({ ...about, reason: z.enum(['surplus', 'payoff']), amount: money }),
});
