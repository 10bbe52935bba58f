import { z } from 'zod';
import { businessDay } from '../deposits/business-day.ts';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { page, paging } from '../messages/shapes.ts';
import { instant, plainDate } from '../values/plain-date.ts';

export const closeDay = command('scheduling.closeDay', {
  route: {
    at: 'POST ~/business-day/close',
    summary: 'Close each business date through the one given, while cards keep working',
    permission: 'day.manage',
    refusals: ['date_not_reached'],
  },
  job: 'long',
  input: { through: plainDate.describe('The last date to close, so a repeat closes nothing more') },
  output: businessDay.extend({ closed: z.array(plainDate) }),
});

export const listCloses = command('scheduling.listCloses', {
  route: {
    at: 'GET ~/business-day/closes',
    summary: 'Read the log of each close, newest first',
    permission: 'operations.read',
  },
  input: paging,
  output: page(
    z.object({
      date: plainDate,
      nextDate: plainDate,
      startedAt: instant,
      finishedAt: instant.nullable(),
      steps: z.array(z.object({ name: z.string(), summary: z.string(), finishedAt: instant })),
    }),
  ),
});

export const dayClosed = event('scheduling.day_closed', {
  version: 1,
  data: z.object({ date: plainDate, nextDate: plainDate }),
});
