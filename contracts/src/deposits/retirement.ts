import { z } from 'zod';
import { command } from '../messages/command.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { text } from '../values/text.ts';
import { account } from './accounts.ts';
import { effectiveDate, receipt } from './entries.ts';
import {
  contributionChoices,
  moneyIn,
  moneyOut,
  PLAN_OBSTACLES,
  receiptIn,
  receiptOut,
  STAFF_MOVES_MONEY,
  taxYear,
} from './plan-money.ts';
import { distributionReason } from './tax-figures.ts';

export const contribute = command('deposits.contribute', {
  route: {
    at: 'POST ~/accounts/{account}/contributions',
    summary: 'Take a contribution to an IRA or HSA',
    ...STAFF_MOVES_MONEY,
    refusals: [...PLAN_OBSTACLES, 'tax_rule_broken', 'effective_date_refused'],
  },
  input: {
    account: accountNumber,
    ...moneyIn.shape,
    ...contributionChoices.shape,
    effectiveDate,
  },
  output: receiptIn,
});

const irsCode = z.string().nullable().describe('For Form 1099-R, -SA or -Q. Null if unreported.');

export const distribute = command('deposits.distribute', {
  route: {
    at: 'POST ~/accounts/{account}/distributions',
    summary: 'Pay a distribution from an IRA or HSA, less withholding',
    ...STAFF_MOVES_MONEY,
    refusals: [...PLAN_OBSTACLES, 'below_minimum', 'tax_rule_broken'],
  },
  input: {
    account: accountNumber,
    ...moneyOut.shape,
    reason: distributionReason.optional().describe("By the owner's age and the payee by default"),
    federalRate: percent.optional().describe('Of withholding, as the member has elected'),
    stateRate: percent.optional(),
  },
  output: receiptOut.extend({
    reason: distributionReason,
    irsCode,
    federalWithholding: money,
    stateWithholding: money,
    paid: money.describe('The amount less withholding'),
  }),
});

const taxTotals = z.object({
  year: z.int(),
  dividends: money.describe('With certificate interest, wherever they were paid'),
  accruedDividends: money.describe("A certificate's now, or what a conversion brought for a share"),
  bondInterest: money,
  backupWithholding: money,
  penalties: money,
  federalWithholding: money,
  stateWithholding: money,
  contributions: z.object({
    regular: money,
    followingYear: money.describe('Regular ones made for this year in the next'),
    rollover: money,
    transfer: money,
    conversion: money,
    internal: money,
  }),
  limit: z
    .object({ amount: money, contributed: money, excess: money, ofYear: z.int() })
    .nullable()
    .describe("For all the member's accounts that share it"),
  distributions: z.array(z.object({ reason: distributionReason, irsCode, amount: money })),
  yearEndBalance: money.nullable().describe('Null until the year ends, or if it is not known'),
});
export type TaxTotals = z.output<typeof taxTotals>;

export const getTaxTotals = command('deposits.getTaxTotals', {
  route: {
    at: 'GET ~/accounts/{account}/tax-totals',
    summary: "Read an account's totals for a tax year",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: {
    account: accountNumber,
    year: z.coerce.number<number>().pipe(taxYear).optional().describe('This year by default'),
  },
  output: taxTotals,
});

export const payDividend = command('deposits.payDividend', {
  route: {
    at: 'POST ~/accounts/{account}/dividends',
    summary: 'Pay a dividend that a share has earned, to where the member has chosen',
    permission: 'dividends.post',
    creates: true,
    movesMoney: true,
    refusals: PLAN_OBSTACLES,
  },
  input: { account: accountNumber, amount, description: text(60).default('Dividend') },
  output: receipt.extend({ amount: money, backupWithholding: money, paidTo: accountNumber }),
});

export const changeProduct = command('deposits.changeProduct', {
  route: {
    at: 'PUT ~/accounts/{account}/product',
    summary: 'Make an account one of another product',
    permission: 'accounts.maintain',
    refusals: [
      ...(['account_not_found', 'account_closed', 'account_in_use'] as const),
      ...(['account_not_eligible', 'unknown_product', 'below_minimum'] as const),
      'override_required',
    ],
  },
  input: { account: accountNumber, product: text(40).meta({ examples: ['vacation_club'] }) },
  output: account,
});
