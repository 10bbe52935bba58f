import { z } from 'zod';
import { command } from '../messages/command.ts';
import { fault, problem } from '../messages/refusals.ts';
import { content, download, page, paging } from '../messages/shapes.ts';
import { money } from '../values/money.ts';
import { instant } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { kindDescription, kindName } from './kinds.ts';

export const MAX_IMPORT_BYTES = 128 * 1024 * 1024;

const status = z
  .enum(['checking', 'refused', 'checked', 'loading', 'stalled', 'loaded'])
  .describe('A dry run ends as `checked`. One that has `stalled` goes on when it is sent again.');

const summary = z.object({
  id,
  kind: kindName,
  name: z.string().nullable(),
  status,
  dryRun: z.boolean(),
  rows: z.int().describe('In the file'),
  imported: z.int().describe('The rows that have been loaded'),
  total: money.describe("The file's control total"),
  warningCount: z.int(),
  actor: z.string(),
  receivedAt: instant,
  finishedAt: instant.nullable(),
  jobId: z.string().describe('Shows its progress'),
});

export const importReport = summary.extend({
  warnings: z.array(fault).describe('The first thousand'),
  problem: problem.nullable().describe('Why it was refused, or has stalled'),
});
export type ImportReport = z.output<typeof importReport>;

const flag = z.stringbool({ truthy: ['true'], falsy: ['false'], error: 'must be true or false' });

export const importFile = command('clearing.importFile', {
  route: {
    at: 'POST ~/imports',
    summary: "Load a CSV or xlsx file of an earlier system's records: every row, or none",
    permission: 'imports.load',
    creates: true,
    uploadLimitBytes: MAX_IMPORT_BYTES,
    refusals: ['invalid_file', 'duplicate_file'],
  },
  input: {
    kind: kindName,
    name: text(200).optional(),
    dryRun: flag.optional().describe('Check everything, and load nothing'),
    expectedRows: z.coerce.number<number>().int().min(0).max(999_999_999).optional(),
    expectedTotal: money.optional(),
    acknowledgeDuplicates: flag.optional().describe('Take tax ids that other names have'),
    background: flag.optional().describe('Answer once the file is stored. Follow `jobId`.'),
    content,
  },
  output: importReport,
});

export const runImport = command('clearing.runImport', {
  job: 'long',
  input: { id },
  output: importReport,
});

export const listImports = command('clearing.listImports', {
  route: { at: 'GET ~/imports', summary: 'List imports, newest first', permission: 'files.read' },
  input: paging,
  output: page(summary),
});

export const getImport = command('clearing.getImport', {
  route: {
    at: 'GET ~/imports/{id}',
    summary: 'Read an import, with its warnings or its rows in error',
    permission: 'files.read',
    refusals: ['file_not_found'],
  },
  input: { id },
  output: importReport,
});

export const listImportKinds = command('clearing.listImportKinds', {
  route: {
    at: 'GET ~/import-kinds',
    summary: 'List the kinds of import in the order of loading, with their columns',
    permission: 'files.read',
  },
  input: {},
  output: page(kindDescription),
});

export const getImportTemplate = command('clearing.getImportTemplate', {
  route: {
    at: 'GET ~/import-template',
    summary: 'Download the headings of a kind of import, as CSV',
    permission: 'files.read',
    downloadType: 'text/csv; charset=utf-8',
  },
  input: { kind: kindName },
  output: download,
});
