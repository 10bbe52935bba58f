import { z } from 'zod';
import { entry, leg } from '../deposits/entries.ts';
import { command } from '../messages/command.ts';
import { serviceName } from '../messages/runtime.ts';
import { download, page, paging } from '../messages/shapes.ts';
import { id } from '../values/text.ts';
import { period } from './period.ts';

const journalEntry = entry.omit({ partOf: true, tellerNumber: true, approver: true }).extend({
  branch: z.int().nullable(),
  source: serviceName.describe('The service that booked it'),
  position: z.int().describe("The place of its event among the source's"),
  reference: z.string().nullable(),
  reverses: id.nullable(),
  legs: z
    .array(leg.omit({ accountId: true, code: true, draftNumber: true, till: true }))
    .describe('Debits are positive, credits negative'),
});
export type JournalEntry = z.output<typeof journalEntry>;

export const listEntries = command('ledger.listEntries', {
  route: {
    at: 'GET ~/ledger/entries',
    summary: 'List the journal by business date, in the order of booking',
    permission: 'ledger.read',
  },
  input: { ...period, ...paging },
  output: page(journalEntry),
});

export const exportJournal = command('ledger.exportJournal', {
  route: {
    at: 'GET ~/ledger/journal',
    summary: 'Export the journal as plain text for hledger',
    permission: 'ledger.read',
    downloadType: 'text/plain; charset=utf-8',
  },
  input: { format: z.enum(['hledger']).default('hledger'), ...period },
  output: download,
});
