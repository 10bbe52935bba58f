import { z } from 'zod';
import { command } from '../messages/command.ts';
import { accountNumber } from '../values/account-number.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';

/** As many as an IAT entry may have. A CTX entry can have 9,999, which no page could carry. */
export const MAX_LISTED_ADDENDA = 12;

export const foundBy = z.enum([
  'cross_reference',
  'micr',
  'former_number',
  'account_number',
  'member_number',
]);
export type FoundBy = z.output<typeof foundBy>;

export const sameDayWindow = z.literal([1, 2, 3]);
export type SameDayWindow = z.output<typeof sameDayWindow>;

/** An entry as its originator sent it. Text that its class lacks is empty. */
export const entry = z.object({
  line: z.int(),
  entryClass: z.string(),
  transactionCode: z.string(),
  traceNumber: z.string(),
  routingNumber: z.string(),
  originatingDfi: z.string(),
  companyName: z.string(),
  companyId: z.string(),
  companyDiscretionaryData: z.string(),
  entryDescription: z.string(),
  descriptiveDate: z.string(),
  effectiveDate: plainDate.nullable(),
  accountNumber: z.string().describe('As sent'),
  name: z.string(),
  identification: z.string(),
  discretionaryData: z.string(),
  checkSerial: z.string(),
  addendaCount: z.int(),
  addenda: z
    .array(z.record(z.string(), z.string()))
    .describe(`The first ${MAX_LISTED_ADDENDA}. All of them follow \`line\` in the stored copy.`),
  foundBy: foundBy.nullable().describe('What led to its account'),
  sameDayWindow: sameDayWindow.nullable(),
});
export type Entry = z.output<typeof entry>;

/** The entries at those places in a balanced file, in the file's order. */
export const readEntries = command('ach.readEntries', {
  input: { fileId: id, positions: z.array(z.int()).max(500) },
  output: z.array(entry),
});

export const getEntry = command('ach.getEntry', {
  route: {
    at: 'GET ~/ach/entries/{id}',
    summary: "Read the entry behind one of a member's transactions, with all its addenda",
    permission: 'counter.read',
    refusals: ['item_not_found'],
  },
  input: { id: id.describe("An item's, which is also its transaction's") },
  output: entry.extend({
    addenda: z.array(z.record(z.string(), z.string())),
    memberAccount: accountNumber.nullable(),
  }),
});
