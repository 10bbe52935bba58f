import { z } from 'zod';
import { businessDay } from '../deposits/business-day.ts';
import { command } from '../messages/command.ts';
import { plainDate } from '../values/plain-date.ts';

export const setMode = command('router.setMode', {
  route: {
    at: 'PUT ~/business-day/mode',
    summary: 'Go after hours, or replay the after-hours journal and go online',
    permission: 'day.manage',
    refusals: ['close_in_progress'],
  },
  job: 'brief',
  input: { mode: z.enum(['online', 'after_hours']) },
  output: businessDay,
});

/** Begins the close of `date`: live work takes `next`, and the journal is booked through `date`. */
export const cutOver = command('router.cutOver', {
  job: 'brief',
  input: { date: plainDate, next: plainDate },
  output: z.object({ booked: z.int() }),
});

/** Ends the close of `date`: advances the business date, replays the journal and goes online. */
export const reopen = command('router.reopen', {
  job: 'brief',
  input: { date: plainDate },
  output: z.object({ booked: z.int() }),
});
