import { z } from 'zod';
import { entryStatus } from '../deposits/entries.ts';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { disclosure, installment, REFUSALS_OF_TERMS } from './calculators.ts';
import { collateral, MAX_COLLATERAL } from './collateral.ts';
import { interestMethod, specialRate } from './debt.ts';
import { details } from './details.ts';
import { status } from './facts.ts';
import { frequency, offer, paymentRule, pledge, seasonalSkip } from './terms.ts';

const date = plainDate.nullable();

export const lastAction = z.enum(['refinance', 'extension', 'add_on', 'limit_change']);

export const chargeOff = z.object({
  on: plainDate,
  reason: z.string(),
  principal: money.describe('What was taken off the books'),
  interest: money,
  lateFees: money,
  recovered: money,
});

export const nonAccrualReason = z.enum(['delinquent', 'graded', 'restructured']);

export const loan = z.object({
  id,
  accountNumber,
  product: z.string(),
  kind: z.literal('loan'),
  status,
  openEnd: z.boolean(),
  openedOn: plainDate.describe('Or last refinanced'),
  originallyOpenedOn: plainDate,
  closedOn: date,
  openedBy: z.string(),
  originalOfficer: z.string().nullable(),
  originalAmount: money,

  balance: money.describe('The principal, with what was taken after hours'),
  interestDue: money,
  dailyInterest: z.string().describe('In dollars, to four places'),
  lateFees: money,
  unfinancedPremiums: money.describe('The part of the balance that earns no interest'),
  payoff: money,
  available: money.describe("A line's unused credit. Zero once it has expired or closed."),
  creditLimit: money.nullable(),
  expiresOn: date,
  pledge: pledge.nullable(),

  rate: percent.describe('The standard rate'),
  effectiveRate: percent.describe("Today's"),
  originalRate: percent,
  specialRates: z.array(specialRate).readonly(),
  index: z.object({ rate: percent, on: plainDate }).nullable().describe('At the last change'),
  interestMethod,
  apr: z.string(),

  payment: money.describe('Principal and interest'),
  escrowPayment: money,
  totalPayment: money,
  paymentRule,
  frequency,
  payments: z.int().nullable(),
  paymentsRemaining: z.int().nullable(),
  firstPaymentDate: plainDate,
  originalFirstPaymentDate: plainDate,
  maturityDate: date,
  balloon: z.boolean(),
  seasonalSkip: seasonalSkip.nullable(),
  paysAhead: z.boolean(),
  paidToDate: money.describe('Principal and interest paid since `firstPaymentDate`'),
  deferredPayments: z.int(),
  nextDueDate: date,
  amountDue: money.describe('The arrears and the next payment, with escrow and without late fees'),
  delinquentAmount: money,
  daysDelinquent: z.int(),
  paymentsDelinquent: z.string(),
  paidAhead: money,
  paymentsAhead: z.string(),
  firstDelinquentOn: date,
  lastPaymentOn: date,
  lastAdvanceOn: date,
  lastAction: lastAction.nullable(),

  chargeOff: chargeOff.nullable(),
  nonAccrual: nonAccrualReason.nullable(),
  dealerFee: z.object({ amount: money, unexpensed: money }).nullable(),
  security: z.string(),
  statusCode: z.int().describe('The one code that extracts give for its standing, or 0'),
  bankruptcyIndicator: z.string().nullable().describe('As Metro 2 has it'),
  sendsDelinquencyNotices: z.boolean(),
  ...details.shape,
});
export type LoanView = z.output<typeof loan>;

export const bookLoan = command('loans.bookLoan', {
  route: {
    at: 'POST ~/members/{number}/loans',
    summary: 'Book a loan or a line of credit, and pay out its proceeds',
    permission: 'loans.book',
    creates: true,
    movesMoney: true,
    refusals: [
      ...REFUSALS_OF_TERMS,
      ...(['member_not_found', 'no_primary_share', 'suffix_unavailable'] as const),
      ...(['account_not_found', 'account_closed', 'account_locked', 'override_required'] as const),
    ],
  },
  input: {
    number: memberNumber,
    ...offer,
    disburseTo: accountNumber.optional().describe('Without it, a loan is paid by official check'),
    suffix: z.int().min(0).max(99).optional().describe("The product's first free one by default"),
    paysAhead: z.boolean().optional(),
    pledge: pledge.optional(),
    dealerFee: amount.optional().describe("Owed to the dealer, and expensed over the loan's life"),
    collateral: z.array(collateral).max(MAX_COLLATERAL).optional(),
    ...details.partial().shape,
  },
  output: z.object({
    id,
    accountNumber,
    status: entryStatus,
    businessDate: plainDate,
    transactionId: id.nullable().describe('Of the proceeds'),
    payment: money,
    proceeds: money,
    firstPaymentDate: plainDate,
    maturityDate: date,
    ...disclosure.shape,
    warnings: z.array(z.string()),
  }),
});

export const ofLoan = { account: accountNumber };

export const getLoan = command('loans.getLoan', {
  route: {
    at: 'GET ~/loans/{account}',
    summary: 'Read a loan, with what it owes today',
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: ofLoan,
  output: loan,
});

export const listLoansOfMember = command('loans.listLoansOfMember', {
  route: {
    at: 'GET ~/members/{number}/loans',
    summary: "List a member's loans",
    permission: 'accounts.read',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber },
  output: page(loan),
});

export const listLoans = command('loans.listLoans', {
  route: {
    at: 'GET ~/loans',
    summary: 'List the loan book, or the part of it that needs attention',
    permission: 'loans.read',
  },
  input: {
    only: z
      .enum(['open', 'delinquent', 'charge_off_candidates', 'charged_off', 'balloons_due'])
      .default('open'),
    days: z.coerce
      .number<number>()
      .int()
      .min(1)
      .max(999)
      .optional()
      .describe('At least this late, 1 by default. For balloons, due within it, 90 by default.'),
    ...paging,
  },
  output: page(loan),
});

export const getPayoff = command('loans.getPayoff', {
  route: {
    at: 'GET ~/loans/{account}/payoff',
    summary: 'Quote what pays a loan off on a date',
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: { ...ofLoan, on: plainDate.optional().describe('Today by default, and no earlier') },
  output: z.object({
    on: plainDate,
    principal: money,
    interest: money,
    lateFees: money,
    payoff: money,
    dailyInterest: z.string(),
  }),
});

export const getSchedule = command('loans.getSchedule', {
  route: {
    at: 'GET ~/loans/{account}/schedule',
    summary: 'Read the payments that are left, if each is made when it is due',
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: ofLoan,
  output: page(installment).extend({ disclosure: disclosure.nullable().describe('At booking') }),
});

/** For the check of a tax id, which shows how a person's loans stand. */
export const summarizeLoans = command('loans.summarizeLoans', {
  input: { members: z.array(memberNumber).max(1000) },
  output: z.array(
    z.object({
      accountNumber,
      balance: money,
      pastDue: z.boolean(),
      inCollections: z.boolean(),
      chargedOff: z.boolean(),
    }),
  ),
});
