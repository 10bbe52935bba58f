/** A file that the operator sends to the bureau for several credit unions at once. */
import { z } from 'zod';
import { MAX_FILE_BYTES } from '../clearing/files.ts';
import { controlTotals } from '../clearing/formats.ts';
import { command } from '../messages/command.ts';
import { content, download, page, paging } from '../messages/shapes.ts';
import { instant } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';

export const MAX_PARTS = 1000;

const part = z.object({
  id,
  routingNumbers: z.array(z.string()),
  creditUnionId: z.string().nullable(),
  fileId: id.nullable().describe("The credit union's own file, once it has been delivered"),
  heldBecause: z.string().nullable(),
  ...controlTotals.shape,
});

export const dividedFile = z.object({
  id,
  name: z.string().nullable(),
  receivedAt: instant,
  ...controlTotals.shape,
  parts: z.array(part).describe("They add up to the file's own totals"),
});
export type DividedFile = z.output<typeof dividedFile>;

export const divideFile = command('ach.divideFile', {
  route: {
    at: 'POST /v1/ach-files',
    summary: 'Receive a file for several credit unions, and upload to each its own entries',
    permission: 'bureau.manage',
    creates: true,
    uploadLimitBytes: MAX_FILE_BYTES,
    refusals: ['invalid_file', 'duplicate_file'],
  },
  input: { name: text(200).optional(), content },
  output: dividedFile,
});

export const listDividedFiles = command('ach.listDividedFiles', {
  route: {
    at: 'GET /v1/ach-files',
    summary: 'List divided files, newest first',
    permission: 'bureau.manage',
  },
  input: { held: z.stringbool().optional().describe('Those with a part still held'), ...paging },
  output: page(dividedFile),
});

export const deliverPart = command('ach.deliverPart', {
  route: {
    at: 'POST /v1/ach-file-parts/{id}/deliver',
    summary: 'Try again to upload a held part to its credit union',
    permission: 'bureau.manage',
    refusals: ['file_not_found'],
  },
  input: {
    id,
    creditUnionId: z.string().max(40).optional().describe('When several have the routing number'),
  },
  output: dividedFile,
});

export const downloadPart = command('ach.downloadPart', {
  route: {
    at: 'GET /v1/ach-file-parts/{id}/content',
    summary: 'Download a held part, as a NACHA file of its own',
    permission: 'bureau.manage',
    downloadType: 'application/octet-stream',
    refusals: ['file_not_found'],
  },
  input: { id },
  output: download,
});
