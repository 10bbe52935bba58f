import { z } from 'zod';
import { command } from '../messages/command.ts';
import { id, text } from '../values/text.ts';
import { post } from './entries.ts';
import { visit } from './visits.ts';

export const reversalRequest = { id, reason: text(80) };

export const reversal = post.output.omit({ holds: true }).extend({ reverses: id });

/** Its `id` is that of the transaction that takes the original's place. */
export const correction = post.output.extend({ replaces: id, reversalId: id });

export const reverse = command('deposits.reverse', { input: reversalRequest, output: reversal });

/** A reversal and a new transaction, decided on their net effect and committed together. */
export const correct = command('deposits.correct', {
  input: {
    ...reversalRequest,
    replacement: z.union([z.object({ transaction: post.input }), z.object({ visit })]),
  },
  output: correction,
});
