import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { fault } from '../messages/refusals.ts';
import { content, download, page, paging } from '../messages/shapes.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { balancingOptions, controlTotals, fileOptions } from './formats.ts';
import { itemOutcome } from './items.ts';

export const MAX_FILE_BYTES = 256 * 1024 * 1024;

export const fileKind = z.enum([
  'ach',
  'drafts',
  'payroll',
  'mobile_deposit',
  'insurance',
  'direct_post',
]);
export type FileKind = z.output<typeof fileKind>;

export const fileStatus = z.enum(['uploaded', 'balanced', 'posted', 'removed', 'reversed']);
export type FileStatus = z.output<typeof fileStatus>;

export const fileStep = z.enum([...fileStatus.options, 'restored']);
export type FileStep = z.output<typeof fileStep>;

export const file = z.object({
  id,
  kind: fileKind,
  name: z.string().nullable(),
  status: fileStatus,
  receivedAt: instant,
  sizeBytes: z.int(),
  sha256: z.string().describe('Of the bytes as they were received'),
  ...controlTotals.shape,
  waiting: z.int().describe('Items that are balanced and have yet to post'),
  held: z.int().describe('Items that wait for someone to release them'),
});
export type FileView = z.output<typeof file>;

export const fileReport = file.extend({
  posted: z.int().describe("Items that reached a member's account"),
  suspended: z.int().describe('Items that are in suspense'),
  returned: z.int(),
  reversed: z.int(),
  totals: z
    .array(z.object({ settlementDate: plainDate, outcome: itemOutcome, ...controlTotals.shape }))
    .describe("Empty until the file is balanced. From then on they add up to the file's own."),
  warnings: z.array(fault),
  history: z.array(
    z.object({ step: fileStep, actor: z.string(), at: instant, reason: z.string().nullable() }),
  ),
});
export type FileReport = z.output<typeof fileReport>;

export const uploadFile = command('clearing.uploadFile', {
  route: {
    at: 'POST ~/files',
    summary: 'Receive a file. A broken or repeated one is refused whole.',
    permission: 'files.post',
    creates: true,
    uploadLimitBytes: MAX_FILE_BYTES,
    refusals: ['invalid_file', 'duplicate_file'],
  },
  input: { kind: fileKind, name: text(200).optional(), ...fileOptions.shape, content },
  output: fileReport,
});

export const listFiles = command('clearing.listFiles', {
  route: { at: 'GET ~/files', summary: 'List files, newest first', permission: 'files.read' },
  input: { status: fileStatus.optional(), kind: fileKind.optional(), ...paging },
  output: page(file),
});

export const getFile = command('clearing.getFile', {
  route: {
    at: 'GET ~/files/{id}',
    summary: 'Read a file, with its warnings and its totals by settlement date and outcome',
    permission: 'files.read',
    refusals: ['file_not_found'],
  },
  input: { id },
  output: fileReport,
});

export const downloadFile = command('clearing.downloadFile', {
  route: {
    at: 'GET ~/files/{id}/content',
    summary: 'Download a file exactly as it was received',
    permission: 'files.read',
    downloadType: 'application/octet-stream',
    refusals: ['file_not_found'],
  },
  input: { id },
  output: download,
});

export const balanceFile = command('clearing.balanceFile', {
  route: {
    at: 'POST ~/files/{id}/balance',
    summary: 'Find the account for each item, and prove the items against the control totals',
    permission: 'files.post',
    refusals: ['file_not_found', 'wrong_file_status'],
  },
  job: 'brief',
  input: { id, ...balancingOptions.shape },
  output: fileReport,
});

export const balanceFiles = command('clearing.balanceFiles', {
  route: {
    at: 'POST ~/files/balance',
    summary: 'Balance every uploaded file of a kind, oldest first',
    permission: 'files.post',
  },
  job: 'brief',
  input: { kind: fileKind, ...balancingOptions.shape },
  output: page(file),
});

export const removeFile = command('clearing.removeFile', {
  route: {
    at: 'POST ~/files/{id}/remove',
    summary: 'Withdraw what has not posted. A file that has moved money stays `posted`.',
    permission: 'files.post',
    refusals: ['file_not_found', 'wrong_file_status'],
  },
  job: 'brief',
  input: { id },
  output: fileReport,
});

export const restoreFile = command('clearing.restoreFile', {
  route: {
    at: 'POST ~/files/{id}/restore',
    summary: 'Bring a removed file back from its stored copy',
    permission: 'files.post',
    refusals: ['file_not_found', 'wrong_file_status', 'duplicate_file'],
  },
  job: 'brief',
  input: { id, to: z.enum(['uploaded', 'balanced']).default('uploaded') },
  output: fileReport,
});

export const reverseFile = command('clearing.reverseFile', {
  route: {
    at: 'POST ~/files/{id}/reverse',
    summary: 'Undo a posted file with reversing entries, its cover and fees included',
    permission: 'files.reverse',
    refusals: ['file_not_found', 'wrong_file_status', 'wrong_return_set_status'],
  },
  job: 'brief',
  input: { id, reason: text(200) },
  output: fileReport,
});

export const fileStepTaken = event('clearing.file_step_taken', {
  version: 1,
  data: z.object({ fileId: id, kind: fileKind, step: fileStep }),
});
