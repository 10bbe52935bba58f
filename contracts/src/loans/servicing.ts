/** Changes to a loan that move no member's money. */
import { z } from 'zod';
import { effectiveDate } from '../deposits/entries.ts';
import { command, type Route } from '../messages/command.ts';
import type { RefusalCode } from '../messages/refusals.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { disclosure } from './calculators.ts';
import { CHARGES } from './codes.ts';
import { details } from './details.ts';
import { loan, ofLoan } from './loans.ts';
import { paymentRule, pledge, repayment } from './terms.ts';

function change(path: string, summary: string, ...refusals: RefusalCode[]): Route {
  return {
    at: `POST ~/loans/{account}/${path}`,
    summary,
    permission: 'loans.maintain',
    refusals: ['account_not_found', 'account_closed', ...refusals],
  };
}

const posting = (...route: Parameters<typeof change>): Route => ({
  ...change(...route, 'account_locked', 'account_in_use'),
  movesMoney: true,
});

const posted = loan.extend({ transactionId: id });

export const updateLoan = command('loans.updateLoan', {
  route: {
    at: 'PATCH ~/loans/{account}',
    summary: "Change a loan's particulars, its limit or its pledge",
    permission: 'loans.maintain',
    refusals: ['account_not_found', 'account_not_eligible', 'impossible_terms'],
  },
  input: {
    ...ofLoan,
    ...details.partial().shape,
    creditLimit: amountOrZero.optional().describe('A higher one needs `loans.book`'),
    expiresOn: plainDate.nullable().optional().describe('A later one needs `loans.book`'),
    pledge: pledge.nullable().optional(),
    paysAhead: z.boolean().optional(),
    paymentRule: paymentRule.optional(),
    firstDelinquentOn: plainDate.nullable().optional(),
  },
  output: loan,
});

export const changeRate = command('loans.changeRate', {
  route: change(
    'rate-changes',
    'Change the standard rate',
    'rate_over_ceiling',
    'effective_date_refused',
  ),
  input: {
    ...ofLoan,
    rate: percent,
    accrueFirst: z
      .boolean()
      .default(true)
      .describe('False applies the rate to all the days since the last posting'),
    effectiveDate,
  },
  output: loan,
});

export const setRelief = command('loans.setRelief', {
  route: change(
    'rate-relief',
    'Cap the rate for active duty, or replace it for a deferment. Later payments are recomputed.',
    'impossible_terms',
    'rate_over_ceiling',
    'effective_date_refused',
  ),
  input: {
    ...ofLoan,
    kind: z.enum(['active_duty', 'deferment']),
    from: plainDate,
    until: plainDate.nullable().default(null),
    rate: percent.optional().describe('For active duty, its ceiling by default'),
  },
  output: loan,
});

export const changePayment = command('loans.changePayment', {
  route: change('payment-changes', 'Change the regular payment', 'impossible_terms'),
  input: {
    ...ofLoan,
    payment: amount,
    adjustDelinquency: z
      .boolean()
      .default(true)
      .describe('Leaves the loan as late or as far ahead as it was'),
  },
  output: loan,
});

export const moveDueDate = command('loans.moveDueDate', {
  route: change('extensions', 'Move the next due date later', 'impossible_terms'),
  input: { ...ofLoan, nextDueDate: plainDate },
  output: loan,
});

export const skipPayments = command('loans.skipPayments', {
  route: change('skips', 'Defer payments. Interest goes on accruing.', 'impossible_terms'),
  input: {
    ...ofLoan,
    payments: z.int().min(1).max(99).default(1),
    transfers: z
      .int()
      .min(0)
      .max(99)
      .optional()
      .describe('To skip. As many as payments by default.'),
  },
  output: loan,
});

export const refinance = command('loans.refinance', {
  route: {
    ...change(
      'refinances',
      'Put what is owed on new terms',
      'impossible_terms',
      'rate_over_ceiling',
    ),
    permission: 'loans.book',
  },
  input: { ...ofLoan, ...repayment },
  output: loan.extend({ disclosure, warnings: z.array(z.string()) }),
});

export const addCharge = command('loans.addCharge', {
  route: posting('charges', 'Add a fee, a premium or a tax that was advanced to the balance'),
  input: {
    ...ofLoan,
    code: z.literal(CHARGES).default(748),
    amount,
    description: text(80).optional(),
  },
  output: posted,
});

export const refundPremium = command('loans.refundPremium', {
  route: posting('premium-refunds', 'Take a premium off the balance', 'payment_over_payoff'),
  input: {
    ...ofLoan,
    amount: amount.describe('More than the premiums added needs `loans.charge_off`'),
    description: text(80).optional(),
  },
  output: posted,
});

export const waiveLateFees = command('loans.waiveLateFees', {
  route: change('late-fee-waivers', 'Forgive late fees that are unpaid', 'impossible_terms'),
  input: { ...ofLoan, amount: amount.optional().describe('All of them by default') },
  output: loan,
});

export const chargeOffLoan = command('loans.chargeOffLoan', {
  route: {
    ...posting('charge-off', 'Take a loan off the books. The debt stands.', 'impossible_terms'),
    permission: 'loans.charge_off',
  },
  input: { ...ofLoan, reason: text(80) },
  output: posted,
});

export const reversePosting = command('loans.reversePosting', {
  route: posting(
    'transactions/{id}/reversal',
    'Undo a charge, a premium, a refund or a charge-off. Later payments are recomputed.',
    ...(['transaction_not_found', 'not_reversible', 'already_reversed'] as const),
  ),
  input: { ...ofLoan, id, reason: text(80) },
  output: posted,
});

export const closeLoan = command('loans.closeLoan', {
  route: {
    ...change('close', 'Close a loan that owes nothing', 'account_in_use'),
    permission: 'accounts.close',
  },
  input: ofLoan,
  output: loan,
});

export const reopenLoan = command('loans.reopenLoan', {
  route: change('reopen', 'Open a closed loan again', 'no_primary_share'),
  input: ofLoan,
  output: loan,
});

export const purgeLoan = command('loans.purgeLoan', {
  route: {
    ...change(
      'purge',
      "Free a paid loan's suffix. Its postings stay in the books.",
      'account_in_use',
      'override_required',
    ),
    permission: 'accounts.purge',
  },
  input: ofLoan,
  output: loan,
});
