/** A loan's credit insurance or debt protection. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { insuranceCode, risk } from './insurance-plans.ts';

const persons = z.array(id).max(2).default([]);

const insured = z
  .strictObject({ life: persons, disability: persons })
  .describe('Parties on the loan. The primary member takes a place that is left.');

export const cover = z.object({
  code: insuranceCode,
  effectiveOn: plainDate,
  insured,
  /** A converted loan may have neither. */
  disclosedOn: plainDate.nullable(),
  requestedOn: plainDate.nullable(),
});
export type Cover = Readonly<z.output<typeof cover>>;

const premium = z.object({ risk, title: z.string(), amount: money });

const insurance = z.object({
  cover: cover.nullable(),
  source: z.enum(['loan', 'open_end_plan']).nullable(),
  plan: z.string().nullable(),
  premiums: z.array(premium).describe("A month's, on the present balance"),
  billedFor: z.string().nullable().describe('The latest month that was billed'),
});
export type Insurance = z.output<typeof insurance>;

export const getInsurance = command('loans.getInsurance', {
  route: {
    at: 'GET ~/loans/{account}/insurance',
    summary: "Read a loan's credit insurance or debt protection",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber },
  output: insurance,
});

export const quoteInsurance = command('loans.quoteInsurance', {
  route: {
    at: 'GET ~/loans/{account}/insurance/quote',
    summary: 'Work out what a cover would cost, for its disclosure',
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber, code: z.coerce.number<number>().pipe(insuranceCode) },
  output: z.object({ plan: z.string(), premiums: z.array(premium) }),
});

export const setInsurance = command('loans.setInsurance', {
  route: {
    at: 'PUT ~/loans/{account}/insurance',
    summary: 'Give a loan a cover, in place of any that it has',
    permission: 'loans.maintain',
    refusals: ['account_not_found', 'account_closed', 'account_not_eligible', 'rate_over_ceiling'],
  },
  input: {
    account: accountNumber,
    code: insuranceCode,
    disclosedOn: plainDate.describe('When the cost was disclosed (12 CFR 1026.4(d))'),
    requestedOn: plainDate.describe('When the member then signed for it'),
    effectiveOn: plainDate.optional().describe('Today by default'),
    insured: insured.optional(),
  },
  output: insurance,
});

export const cancelInsurance = command('loans.cancelInsurance', {
  route: {
    at: 'DELETE ~/loans/{account}/insurance',
    summary: "End a loan's own cover",
    permission: 'loans.maintain',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber },
  output: insurance,
});

const total = z.object({ count: z.int(), balance: money, premium: money });
export type PremiumTotal = z.output<typeof total>;
const totals = z.array(total.extend({ name: z.string() }));

export const totalPremiums = command('loans.totalPremiums', {
  route: {
    at: 'GET ~/loan-batches/{id}/premiums',
    summary: "Total a batch's premiums by plan, branch, cover and code",
    permission: 'loans.read',
    refusals: ['batch_not_found'],
  },
  input: { id },
  output: z.object({
    ...{ loans: z.int(), covers: z.int(), premium: money },
    ...{ byPlan: totals, byBranch: totals, byCover: totals, byCode: totals },
  }),
});
