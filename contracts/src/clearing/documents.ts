// What `clearing` writes and keeps: numbered reports, and files on their way out.
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { content, download, page, paging } from '../messages/shapes.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { fileKind } from './files.ts';

const reportKind = z
  .string()
  .regex(/^[a-z_]{1,30}$/)
  .describe(
    "`listing`, `posting`, `nsf`, `returns`, `notices`, `reversal`, or one of a format's own",
  );

export const archivedReport = z.object({
  id,
  number: z.int(),
  kind: reportKind,
  title: z.string(),
  businessDate: plainDate,
  madeAt: instant,
  fileId: id.nullable(),
  run: z.int().nullable(),
  url: z.string(),
});
export type ArchivedReport = z.output<typeof archivedReport>;

export const listReports = command('clearing.listReports', {
  route: {
    at: 'GET ~/file-reports',
    summary: 'List the archived reports on files and posting runs, newest first',
    permission: 'files.read',
  },
  input: {
    kind: reportKind.optional(),
    date: plainDate.optional().describe('A business date'),
    fileId: id.optional(),
    run: z.coerce.number<number>().int().min(1).max(999_999_999).optional(),
    ...paging,
  },
  output: page(archivedReport),
});

export const downloadReport = command('clearing.downloadReport', {
  route: {
    at: 'GET ~/file-reports/{id}/content',
    summary: 'Read an archived report as it was made',
    permission: 'files.read',
    downloadType: 'text/plain; charset=utf-8',
    refusals: ['report_not_found'],
  },
  input: { id },
  output: download,
});

/** The content is plain text. A repeat under the same id keeps the first. */
export const archiveReport = command('clearing.archiveReport', {
  input: { id, kind: reportKind, title: text(120), fileId: id.optional(), content },
  output: archivedReport,
});

export const outgoingFile = z.object({
  id,
  kind: fileKind,
  name: z.string(),
  url: z.string(),
  sizeBytes: z.int(),
  sha256: z.string(),
  madeAt: instant,
  returnSetId: id.nullable(),
  deliveredAt: instant.nullable().describe('When it was put in the exchange folder'),
});
export type OutgoingFile = z.output<typeof outgoingFile>;

export const listOutgoingFiles = command('clearing.listOutgoingFiles', {
  route: {
    at: 'GET ~/outgoing-files',
    summary: 'List the files that Estes has written, newest first',
    permission: 'files.read',
  },
  input: { kind: fileKind.optional(), ...paging },
  output: page(outgoingFile),
});

export const downloadOutgoingFile = command('clearing.downloadOutgoingFile', {
  route: {
    at: 'GET ~/outgoing-files/{id}/content',
    summary: 'Download a file that Estes has written',
    permission: 'files.read',
    downloadType: 'application/octet-stream',
    refusals: ['file_not_found'],
  },
  input: { id },
  output: download,
});

/** Keeps a file for download, and has it delivered. A repeat under the same id keeps the first. */
export const storeOutgoingFile = command('clearing.storeOutgoingFile', {
  input: {
    id,
    kind: fileKind,
    name: z.string().regex(/^\w[\w.-]{0,99}$/, 'must be a plain file name'),
    returnSetId: id.optional(),
    content,
  },
  output: outgoingFile,
});
