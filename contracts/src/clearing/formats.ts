// What passes between `clearing`, which keeps every kind of file, and the service that reads one.
import { z } from 'zod';
import { fileTerms, itemTerms } from '../deposits/items.ts';
import { draftNumber } from '../deposits/stops.ts';
import { command } from '../messages/command.ts';
import { fault } from '../messages/refusals.ts';
import { nothing } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amountOrZero, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';

export const controlTotals = z.object({ itemCount: z.int(), debit: money, credit: money });
export type ControlTotals = z.output<typeof controlTotals>;

/** What whoever uploads a file may say of it. Each kind reads those that it needs. */
export const fileOptions = z.object({
  source: text(40).optional().describe('Which of several senders of its kind it is from'),
  effectiveDate: plainDate.optional().describe('For a format that has no date of its own'),
  expectedCount: z.coerce.number<number>().int().min(0).optional(),
  expectedTotal: amountOrZero.optional(),
});
export type FileOptions = z.output<typeof fileOptions>;

/** What whoever balances a file may say of it. */
export const balancingOptions = z.object({
  loanSplits: z.boolean().optional().describe('Whether ACH splits go to loans, for this file'),
});
export type BalancingOptions = z.output<typeof balancingOptions>;

/** What a reader found in a sound file. A broken one is refused with `invalid_file`. */
export const checkedFile = controlTotals.extend({
  /** What the sender must keep unique to each file. */
  senderKey: z.string().optional(),
  /** Of what the file says, however it was saved. */
  contentHash: z.string(),
  warnings: z.array(fault),
  /** Those that are the file's own, rather than its kind's. */
  terms: fileTerms.partial().optional(),
});
export type CheckedFile = z.output<typeof checkedFile>;

export const itemReason = z.enum([
  // Why it goes to suspense
  'account_not_found',
  'loan_entry',
  'ledger_entry',
  'incoming_return',
  'amount_on_notice',
  'below_minimum_amount',
  'closed_account',
  'account_holder_deceased',
  'payee_deceased',
  'duplicate_entry',
  'sanctions_return',
  'questionable',
  'duplicate_item',
  'wrong_routing_number',
  'unreadable_micr',
  'post_dated',
  'stale_dated',
  // Why it is held
  'sanctions_review',
  'suspect_credit',
  // Why it moves no money
  'prenote',
  'zero_dollar',
  'notification_of_change',
  'death_notice',
  'advice',
]);
export type ItemReason = z.output<typeof itemReason>;

/** A reason for a return in the words of the item's own network, such as `R10`. */
export const returnCode = z.string().regex(/^[A-Z0-9]{1,3}$/, 'must be a code such as R01');

/** An item as balancing fixes it. One that waits with a `reason` is bound for suspense. */
export const balancedItem = z.object({
  position: z.int().min(1).describe('Its place among the items of its file, from 1'),
  outcome: z.enum(['waiting', 'held', 'noted', 'other_institution']),
  reason: itemReason.optional(),
  accountNumber: accountNumber.optional(),
  direction: z.enum(['credit', 'debit']),
  amount: amountOrZero,
  settlementDate: plainDate,
  description: text(80),
  reference: text(40),
  originatorId: text(10).optional().describe('As a stop payment would name the sender'),
  draftNumber: draftNumber.optional(),
  returnCode: returnCode.optional(),
  represented: z.boolean().optional().describe('It was returned before, so it costs no second fee'),
  terms: itemTerms.optional(),
});
export type BalancedItem = z.output<typeof balancedItem>;

/** A piece of a stored copy, counting from 0, in base64. There is none past the end. */
export const readChunk = command('clearing.readChunk', {
  input: { fileId: id, index: z.int().min(0) },
  output: z.object({ base64: z.string().nullable() }),
});

/** Adds to a file that is being balanced. An item that is already there stays as it is. */
export const addItems = command('clearing.addItems', {
  input: { fileId: id, items: z.array(balancedItem).max(1000) },
  output: nothing,
});

/**
 * Replaces items of a balanced or posted file that are held or waiting, and have not begun to post.
 * Their amounts and directions are fixed. Any other is left as it is, and is named in the answer.
 */
export const reviseItems = command('clearing.reviseItems', {
  input: { fileId: id, items: z.array(balancedItem).max(1000) },
  output: z.object({ unchanged: z.array(z.int()) }),
});
