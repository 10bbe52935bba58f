import { z } from 'zod';
import { ledgerAccount, offset } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { channel } from '../messages/context.ts';
import { event } from '../messages/event.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, amountOrZero, money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { METHODS, type Method } from './codes.ts';
import { conductor } from './conductors.ts';
import { depositedCheck, hold } from './holds.ts';

export const purpose = z.enum([
  'deposit',
  'withdrawal',
  'transfer',
  'card_purchase',
  'card_withdrawal',
  'card_refund',
  'card_adjustment',
  'card_reversal',
  'ach',
  'draft',
  'payroll',
  'mobile_deposit',
  'insurance',
  'direct_post',
  'message',
  'returned_item',
  'closeout',
  'conversion',
  'visit',
  'cash_move',
  'cash_difference',
  'dividend',
  'certificate_interest',
  'certificate_transfer',
  'penalty',
  'contribution',
  'distribution',
  'withholding',
  'product_change',
  'overdraft_transfer',
  'round_up',
  'sweep',
  'monthly_transfer',
  'fee',
  'overdraft_fee',
  'charge_off',
  'loan_payment',
  'loan_advance',
  'loan_transfer',
  'loan_payout',
  'loan_adjustment',
  'escrow',
  'accrual',
]);
export type Purpose = z.output<typeof purpose>;

export const entryStatus = z
  .enum(['posted', 'pending'])
  .describe('`pending` is final and counts in the balance, but is booked when after hours ends');

export const loanOptions = z.object({
  principalOnly: z.boolean().optional().describe('It counts towards no installment'),
  interest: amountOrZero
    .optional()
    .describe('Settles the interest to date, in place of the computed. It needs an override.'),
  closeout: z.boolean().optional().describe('The amount is the payoff, and closes the loan'),
  addOn: z.boolean().optional().describe('Needed for a loan that is not a line of credit'),
});
export type LoanOptions = z.output<typeof loanOptions>;

export const legInLoan = loanOptions.omit({ closeout: true }).extend({
  id,
  member: z.int(),
  suffix: z.int(),
  /** The due date of a scheduled transfer. */
  dueOn: plainDate.optional(),
  /** The entry whose leg this one takes back, when it does not reverse the whole of it. */
  undoes: id.optional(),
});

/** One line of an entry. Debits are positive, credits negative, and an entry's lines sum to zero. */
export const leg = z.object({
  ledgerAccount,
  amount: money,
  /** The member's account, when `ledgerAccount` is its control account. */
  accountId: id.optional(),
  /** With `accountId` or `loan`: the transaction code that the member's history shows. */
  code: z.int().optional(),
  /** With `accountId`: the number of the draft that was paid. */
  draftNumber: z.int().optional(),
  /** The drawer or vault, when `ledgerAccount` is the cash in them. */
  till: z.string().optional(),
  /** The loan, when `ledgerAccount` is the clearing account that it will be booked from. */
  loan: legInLoan.optional(),
});
export type Leg = z.output<typeof leg>;

/** One balanced movement of money. */
export const entry = z.object({
  id,
  businessDate: plainDate,
  effectiveDate: plainDate,
  at: instant,
  purpose,
  channel,
  actor: z.string(),
  description: z.string(),
  /** Finds it at its source: an ACH trace number, a card's retrieval reference. */
  reference: z.string().optional(),
  reverses: id.optional(),
  /** The entry that brought this one about, as an item does its cover and its fee. */
  partOf: id.optional(),
  tellerNumber: z.string().optional(),
  /** Where it was made, when that was at a branch. */
  branch: z.int().optional(),
  approver: z.string().optional(),
  /** The file that it came in, and the number of the run that posted it. */
  fileId: id.optional(),
  batch: z.int().optional(),
  legs: z.array(leg),
});
export type Entry = z.output<typeof entry>;

export const entryBooked = event('deposits.entry_booked', { version: 1, data: entry });

/**
 * `checked` refuses a debit beyond the available balance. `overdraw` draws on cover, takes it and
 * reports any shortfall, for someone to pay or return. `forced` takes it, and there is nothing to decide.
 */
export const fundsMode = z.enum(['checked', 'overdraw', 'forced']);
export type FundsMode = z.output<typeof fundsMode>;

const side = z.union([z.object({ account: accountNumber, amount }), z.object({ offset, amount })]);
export type Side = z.output<typeof side>;

export const effectiveDate = plainDate
  .optional()
  .describe('Today by default. An earlier date needs the permission `transactions.backdate`.');

export const receipt = z.object({ id, status: entryStatus, businessDate: plainDate });

/** One live, funds-checked transaction. Its debits must equal its credits. */
export const post = command('deposits.post', {
  input: {
    purpose,
    description: text(80),
    method: z.enum(Object.keys(METHODS) as Method[]),
    /** Picked by staff, in place of the method's. */
    code: z.int().optional(),
    effectiveDate,
    conductedBy: conductor.optional(),
    /** Those among the debits, which the credited account may have to wait for. */
    checks: z.array(depositedCheck).max(100).optional(),
    /** For whichever of its accounts are loans. */
    loan: loanOptions.optional(),
    debits: z.array(side).min(1).max(8),
    credits: z.array(side).min(1).max(8),
  },
  output: receipt.extend({
    accounts: z.array(z.object({ accountNumber, balance: money, available: money })),
    holds: z.array(hold).optional(),
  }),
});
