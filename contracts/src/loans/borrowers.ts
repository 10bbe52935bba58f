/** What the credit union records of a member as a borrower. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { memberNumber } from '../values/account-number.ts';
import { amountOrZero } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { score } from './details.ts';
import { insuranceCode } from './insurance-plans.ts';

const openEndPlan = z.strictObject({
  kind: z.enum(['individual', 'joint']),
  insurance: insuranceCode.optional().describe('It covers open-end loans with none of their own'),
  insuredPartyId: id.optional().describe('For single cover, or beside the member for joint'),
});

const changeable = z.object({
  loanLimit: amountOrZero
    .nullable()
    .describe('Principal in all, beyond which staff need an override'),
  bureauReporting: z.enum(['include', 'exclude']).describe('`exclude` overrules each loan'),
  openEndPlan: openEndPlan.nullable(),
  openEndCancelledOn: plainDate.nullable().describe('Giving it ends the plan'),
});

const scores = {
  score,
  bankruptcyScore: z.int().min(0).max(9999).optional(),
  jointScore: score.optional(),
};

export const borrower = changeable.extend({
  openEndAppliedOn: plainDate.nullable(),
  openEndInsuredOn: plainDate.nullable().describe('When its present cover began'),
  creditReport: z.object({ ...scores, on: plainDate, bureau: z.string().optional() }).nullable(),
});
export type Borrower = Readonly<z.output<typeof borrower>>;

const view = borrower.extend({ grade: z.string().nullable().describe('From the score bands') });

export const getBorrower = command('loans.getBorrower', {
  route: {
    at: 'GET ~/members/{number}/borrower',
    summary: "Read a member's loan limit, credit score and open-end plan",
    permission: 'loans.read',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber },
  output: view,
});

export const updateBorrower = command('loans.updateBorrower', {
  route: {
    at: 'PATCH ~/members/{number}/borrower',
    summary: "Change a member's loan limit, credit reporting or open-end plan",
    permission: 'loans.maintain',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber, ...changeable.partial().shape },
  output: view,
});

export const recordCreditReport = command('loans.recordCreditReport', {
  route: {
    at: 'POST ~/members/{number}/credit-reports',
    summary: 'Record the scores of a credit report. Estes does not order the report.',
    permission: 'credit_reports.record',
    creates: true,
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber, ...scores, bureau: text(40).optional() },
  output: view,
});
