// What passes between `clearing`, which keeps every kind of file, and the service that reads one.
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { fault } from '../messages/refusals.ts';
import { nothing } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amountOrZero, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';

export const controlTotals = z.object({ itemCount: z.int(), debit: money, credit: money });
export type ControlTotals = z.output<typeof controlTotals>;

/** What a reader found in a sound file. A broken one is refused with `invalid_file`. */
export const checkedFile = controlTotals.extend({
  /** What the sender must keep unique to each file. */
  senderKey: z.string(),
  /** Of what the file says, however it was saved. */
  contentHash: z.string(),
  warnings: z.array(fault),
});
export type CheckedFile = z.output<typeof checkedFile>;

export const itemReason = z.enum([
  // Why it goes to suspense
  'account_not_found',
  'loan_entry',
  'ledger_entry',
  'incoming_return',
  'amount_on_notice',
  // Why it moves no money
  'prenote',
  'zero_dollar',
  'notification_of_change',
  'death_notice',
  'advice',
]);
export type ItemReason = z.output<typeof itemReason>;

/** An item as balancing fixes it. One that waits with no account is bound for suspense. */
export const balancedItem = z.object({
  position: z.int().min(1).describe('Its place among the items of its file, from 1'),
  outcome: z.enum(['waiting', 'noted', 'other_institution']),
  reason: itemReason.optional(),
  accountNumber: accountNumber.optional(),
  direction: z.enum(['credit', 'debit']),
  amount: amountOrZero,
  settlementDate: plainDate,
  description: text(80),
  reference: text(40),
  originatorId: text(10).optional().describe('As a stop payment would name the sender'),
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
