import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { fileKind, fileReport } from './files.ts';
import { controlTotals } from './formats.ts';

/** It needs no Idempotency-Key: each item posts once, however often its file is asked to. */
export const postFile = command('clearing.postFile', {
  route: {
    at: 'POST ~/files/{id}/post',
    summary: "Post a balanced file's due items. The rest wait for their settlement dates.",
    permission: 'files.post',
    refusals: ['file_not_found', 'wrong_file_status'],
  },
  job: 'brief',
  input: { id },
  output: fileReport,
});

export const postingRun = z.object({
  number: z.int(),
  businessDate: plainDate,
  actor: z.string(),
  startedAt: instant,
  finishedAt: instant.nullable(),
  totals: z.array(
    z.object({ fileId: id, outcome: z.enum(['posted', 'suspended']), ...controlTotals.shape }),
  ),
  returnSetIds: z.array(id),
});
export type PostingRun = z.output<typeof postingRun>;

const ran = z.object({ run: postingRun.nullable().describe('Null when nothing was due') });

export const postFiles = command('clearing.postFiles', {
  route: {
    at: 'POST ~/posting-runs',
    summary: 'Post several files in one run: all their credits first, and one return set a kind',
    permission: 'files.post',
    refusals: ['file_not_found', 'wrong_file_status'],
  },
  job: 'brief',
  input: { fileIds: z.array(id).min(1).max(100) },
  output: ran,
});

export const listRuns = command('clearing.listRuns', {
  route: {
    at: 'GET ~/posting-runs',
    summary: 'List posting runs, newest first',
    permission: 'files.read',
  },
  input: paging,
  output: page(postingRun),
});

export const getWarehouse = command('clearing.getWarehouse', {
  route: {
    at: 'GET ~/warehouse',
    summary: 'Total the items that have yet to post, by settlement date and across files',
    permission: 'files.read',
  },
  input: { kind: fileKind.optional() },
  output: page(
    z.object({
      settlementDate: plainDate,
      kind: fileKind,
      outcome: z.enum(['waiting', 'held']),
      ...controlTotals.shape,
      fileIds: z.array(id),
    }),
  ),
});

export const postDate = command('clearing.postDate', {
  route: {
    at: 'POST ~/warehouse/post',
    summary: 'Post what waits for one settlement date. Before that date, only its credits.',
    permission: 'files.post',
  },
  job: 'brief',
  input: { date: plainDate, kind: fileKind.default('ach') },
  output: ran,
});

/** The steps of the close. Each is safe to repeat. */
export const postDueItems = command('clearing.postDueItems', {
  job: 'long',
  input: {
    /** `closing` books directly on `date`. `opening` follows once `next` is the business date. */
    at: z.enum(['closing', 'opening']),
    date: plainDate,
    next: plainDate,
  },
  output: z.object({
    posted: z.int(),
    suspended: z.int(),
    /** The numbers of the return sets that are still open on or after their last day. */
    setsDue: z.array(z.int()),
    /** How many files nobody has balanced. Their items miss their dates, and their time for return. */
    unbalanced: z.int(),
  }),
});
