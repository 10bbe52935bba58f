import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { plainDate } from '../values/plain-date.ts';
import { openAccount } from './accounts.ts';
import { certificateInstructions, certificateTerms } from './certificate-terms.ts';
import {
  contributionChoices,
  moneyIn,
  moneyOut,
  PLAN_OBSTACLES,
  quote,
  receiptIn,
  receiptOut,
  STAFF_MOVES_MONEY,
} from './plan-money.ts';

export const certificate = z.object({
  accountNumber,
  product: z.string(),
  stage: z.enum(['running', 'grace', 'matured', 'closed']),
  balance: money,
  accruedInterest: money.describe('Earned before today, and not yet paid'),
  noticeDueOn: plainDate.nullable().describe('The last day to send notice of maturity, if any'),
  ...certificateTerms.shape,
});
export type CertificateView = z.output<typeof certificate>;

const NOT_ONE = ['account_not_found', 'account_not_eligible'] as const;

export const openCertificate = command('deposits.openCertificate', {
  route: {
    at: 'POST ~/members/{number}/certificates',
    summary: 'Open a certificate and fund it',
    ...STAFF_MOVES_MONEY,
    refusals: [
      ...PLAN_OBSTACLES,
      ...(['member_not_found', 'unknown_product', 'suffix_unavailable'] as const),
      ...(['below_minimum', 'tax_rule_broken'] as const),
    ],
  },
  input: {
    ...openAccount.input.shape,
    ...moneyIn.shape,
    ...certificateInstructions.partial().shape,
    certificateNumber: certificateTerms.shape.number.optional(),
    rate: percent.optional().describe("In place of the product's, with a supervisor's approval"),
    contribution: z.strictObject(contributionChoices.shape).optional().describe('To an IRA or HSA'),
  },
  output: receiptIn.extend({ certificate }),
});

export const getCertificate = command('deposits.getCertificate', {
  route: {
    at: 'GET ~/accounts/{account}/certificate',
    summary: "Read a certificate's terms and accrued interest",
    permission: 'accounts.read',
    refusals: NOT_ONE,
  },
  input: { account: accountNumber },
  output: certificate,
});

export const instructCertificate = command('deposits.instructCertificate', {
  route: {
    at: 'PATCH ~/accounts/{account}/certificate',
    summary: 'Change where interest goes, and what happens at maturity',
    permission: 'certificates_iras.manage',
    refusals: [...NOT_ONE, 'account_closed'],
  },
  input: { account: accountNumber, ...certificateInstructions.partial().shape },
  output: certificate,
});

export const bumpUpCertificate = command('deposits.bumpUpCertificate', {
  route: {
    at: 'POST ~/accounts/{account}/certificate/bump-up',
    summary: "Raise a certificate's rate to its product's, from today",
    permission: 'certificates_iras.manage',
    refusals: [...NOT_ONE, 'account_closed'],
  },
  input: { account: accountNumber },
  output: certificate,
});

export const quoteCertificate = command('deposits.quoteCertificate', {
  route: {
    at: 'GET ~/accounts/{account}/certificate/quote',
    summary: 'Work out what a withdrawal would pay and cost today',
    permission: 'accounts.read',
    refusals: [...NOT_ONE, 'account_closed', 'insufficient_funds', 'below_minimum'],
  },
  input: { account: accountNumber, amount: amount.optional().describe('Everything by default') },
  output: quote,
});

export const withdrawFromCertificate = command('deposits.withdrawFromCertificate', {
  route: {
    at: 'POST ~/accounts/{account}/certificate/withdrawals',
    summary: 'Pay out part or all of a certificate, with any penalty',
    ...STAFF_MOVES_MONEY,
    refusals: [...PLAN_OBSTACLES, 'below_minimum'],
  },
  input: { account: accountNumber, ...moneyOut.shape },
  output: receiptOut,
});

export const addToCertificate = command('deposits.addToCertificate', {
  route: {
    at: 'POST ~/accounts/{account}/certificate/deposits',
    summary: 'Add to a certificate that is in its grace period, or takes add-ons',
    ...STAFF_MOVES_MONEY,
    refusals: PLAN_OBSTACLES,
  },
  input: { account: accountNumber, ...moneyIn.shape },
  output: receiptIn,
});

export const listMaturities = command('deposits.listMaturities', {
  route: {
    at: 'GET ~/certificates/maturities',
    summary: 'List the certificates that are to mature, soonest first',
    permission: 'members.review',
  },
  input: {
    from: plainDate.optional(),
    through: plainDate.optional().describe('60 days after `from`, or after today, by default'),
    ...paging,
  },
  output: page(
    certificate.extend({
      renewal: certificateTerms
        .pick({ term: true, rate: true, maturesOn: true })
        .nullable()
        .describe("By the product's profile as it is now"),
    }),
  ),
});
