import { z } from 'zod';
import { entry as achEntry } from '../ach/entries.ts';
import { command } from '../messages/command.ts';
import { refusalCode } from '../messages/refusals.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { balancedItem, itemReason } from './formats.ts';

export const itemOutcome = z
  .enum(['waiting', 'posted', 'suspended', 'withdrawn', 'noted', 'other_institution'])
  .describe('`noted` moves no money, and `other_institution` is for another routing number');
export type ItemOutcome = z.output<typeof itemOutcome>;

export const item = z.object({
  id: id.describe('Also the id of its transaction, once it has posted'),
  ...balancedItem.omit({ originatorId: true }).shape,
  outcome: itemOutcome,
  reason: z
    .union([itemReason, refusalCode])
    .nullable()
    .describe('Why it goes to suspense, or moves no money'),
  accountNumber: accountNumber.nullable(),
  businessDate: plainDate.nullable().describe('The date that it posted on'),
  shortfall: money.nullable().describe('The part of a debit that the account lacked'),
  ach: achEntry.optional(),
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
