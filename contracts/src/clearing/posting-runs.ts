import { z } from 'zod';
import { command } from '../messages/command.ts';
import { plainDate } from '../values/plain-date.ts';

/**
 * The close's step: posts every item of every balanced or posted file that is due on or before
 * `through`. With `closing` they are booked directly on that date. Safe to repeat.
 */
export const postDueItems = command('clearing.postDueItems', {
  job: 'long',
  input: { through: plainDate, closing: z.boolean() },
  output: z.object({ posted: z.int(), suspended: z.int() }),
});
