import { z } from 'zod';
import { accountNumber } from '../values/account-number.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { text } from '../values/text.ts';
import { certificateTerms } from './certificate-terms.ts';
import { cardOverdraft } from './overdraft.ts';

const monthlyTransfer = z.strictObject({
  to: accountNumber,
  amount,
  day: z.int().min(1).max(31).describe("A day that a month lacks means that month's last"),
});

/** What staff may change on an account. */
export const changeableTerms = z.object({
  nickname: text(40).nullable(),
  actionCode: text(1).nullable(),
  lock: z
    .enum(['none', 'withdrawals', 'all_postings'])
    .describe('`withdrawals` still lets deposits, files and the close post'),
  paysDrafts: z.boolean(),
  selfServiceTransfers: z.enum(['allowed', 'from_only', 'to_only', 'not_allowed']),
  hidden: z.boolean().describe('From self-service channels'),
  pledge: amountOrZero,
  exemptFromCollection: z.boolean().describe('No delinquent loan is paid from it'),
  freeze: z.strictObject({ amount, expiresOn: plainDate }).nullable(),
  sweep: z
    .strictObject({
      direction: z.enum(['in', 'out', 'both']),
      target: amountOrZero.refine((cents) => cents < 1_000_000_000_00n, 'must be under a billion'),
      partner: accountNumber,
    })
    .nullable(),
  monthlyTransfers: z.array(monthlyTransfer).max(20).describe('Out of this account'),
  payrollFrequency: z.enum(['weekly', 'biweekly', 'monthly']).nullable(),
  insurancePremium: amountOrZero.describe('Reserved under the `chosen_days` method'),
  dividendsTo: z
    .literal([0, 1, 70, 71, 72, 73, 74])
    .nullable()
    .describe("The member's suffix that takes its dividends. Null for itself."),
  backupWithholding: z
    .enum(['none', 'member_request', 'b_notice', 'c_notice', 'no_tax_id'])
    .describe('Why tax is withheld from its dividends'),
});

export const accountTerms = changeableTerms.extend({
  lock: z
    .enum([...changeableTerms.shape.lock.options, 'blocked'])
    .describe('`blocked` is for sanctions: credits post, no debit does, and staff cannot lift it'),
  lockUnderBlock: changeableTerms.shape.lock.optional().describe('It returns when the block ends'),
  monthlyTransfers: z.array(monthlyTransfer.extend({ postedOn: plainDate.optional() })),
  cardOverdraft,
  certificate: certificateTerms.nullable(),
});
export type AccountTerms = z.output<typeof accountTerms>;
