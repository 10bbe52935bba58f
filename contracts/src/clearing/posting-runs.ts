import { z } from 'zod';
import { command } from '../messages/command.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { fileReport } from './files.ts';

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

/**
 * The close's step: posts every item of every balanced or posted file that is due on or before
 * `through`. With `closing` they are booked directly on that date. Safe to repeat.
 */
export const postDueItems = command('clearing.postDueItems', {
  job: 'long',
  input: { through: plainDate, closing: z.boolean() },
  output: z.object({ posted: z.int(), suspended: z.int() }),
});
