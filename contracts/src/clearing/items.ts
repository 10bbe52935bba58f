import { z } from 'zod';
import { entry as achEntry } from '../ach/entries.ts';
import { itemTerms } from '../deposits/items.ts';
import { command } from '../messages/command.ts';
import { refusalCode } from '../messages/refusals.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { draft } from './drafts.ts';
import { balancedItem, itemReason } from './formats.ts';

export const itemOutcome = z
  .enum([
    ...(['waiting', 'held', 'posted', 'suspended', 'returned', 'reversed', 'withdrawn'] as const),
    ...(['noted', 'other_institution'] as const),
  ])
  .describe('`noted` moves no money, and `other_institution` is for another routing number');
export type ItemOutcome = z.output<typeof itemOutcome>;

/** As a path gives it. */
export const position = z.coerce.number<number>().int().min(1).max(999_999_999);

export const item = z.object({
  id: id.describe('Also the id of its transaction, once it has posted'),
  fileId: id,
  ...balancedItem.omit({ originatorId: true, represented: true }).shape,
  outcome: itemOutcome,
  reason: z
    .union([itemReason, refusalCode])
    .nullable()
    .describe('Why it was rejected, is held, or moves no money'),
  accountNumber: accountNumber.nullable(),
  draftNumber: z.int().nullable(),
  returnCode: z.string().nullable(),
  terms: itemTerms.nullable(),
  run: z.int().nullable().describe('The number of the run that posted it'),
  businessDate: plainDate.nullable().describe('The date that it posted on'),
  shortfall: money.nullable().describe('The part of a debit that nothing paid'),
  ach: achEntry.optional(),
  draft: draft.optional(),
});
export type Item = z.output<typeof item>;

export const listItems = command('clearing.listItems', {
  route: {
    at: 'GET ~/files/{id}/items',
    summary: "List a balanced file's items, in the file's order",
    permission: 'files.read',
    refusals: ['file_not_found'],
  },
  input: { id, outcome: itemOutcome.optional(), ...paging },
  output: page(item),
});

/** By its own id, which is its transaction's, or by its place. It lacks the sender's particulars. */
export const findItem = command('clearing.findItem', {
  input: { id: id.optional(), fileId: id.optional(), position: z.int().optional() },
  output: item,
});

export const moveItem = command('clearing.moveItem', {
  route: {
    at: 'POST ~/files/{id}/items/{position}/move',
    summary: 'Post an item that is in suspense, or in the wrong account, to the right one',
    permission: 'files.reverse',
    refusals: [
      ...(['file_not_found', 'item_not_found', 'wrong_item_outcome'] as const),
      ...(['wrong_return_set_status', 'account_not_found', 'account_closed'] as const),
      ...(['account_locked', 'account_not_eligible', 'insufficient_funds'] as const),
    ],
  },
  job: 'brief',
  input: { id, position, accountNumber, reason: text(200) },
  output: item,
});
