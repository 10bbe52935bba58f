import { z } from 'zod';
import { command } from '../messages/command.ts';
import { plainDate } from '../values/plain-date.ts';

export const businessDay = z.object({
  date: plainDate.describe('The date whose books are open'),
  mode: z.enum(['online', 'after_hours', 'replaying']),
  postingDate: plainDate.describe('The date that live work takes: the next one, during a close'),
});
export type BusinessDay = z.output<typeof businessDay>;

export const getBusinessDay = command('deposits.getBusinessDay', {
  route: {
    at: 'GET ~/business-day',
    summary: 'Read the business date and the mode',
    permission: 'day.read',
  },
  input: {},
  output: businessDay,
});

/** The credit union's own calendar date, which in a sandbox follows its posting date. */
export const getToday = command('deposits.getToday', {
  input: {},
  output: businessDay.extend({ today: plainDate, sandbox: z.boolean() }),
});

const dayChange = z.discriminatedUnion('to', [
  z.object({ to: z.literal('after_hours') }),
  z.object({ to: z.literal('replaying') }),
  z.object({ to: z.literal('cutover'), date: plainDate, next: plainDate }),
  z.object({ to: z.literal('next_date'), date: plainDate }),
]);
export type DayChange = z.output<typeof dayChange>;

/** Changes the stored mode and dates between two posting transactions. Safe to repeat. */
export const changeDay = command('deposits.changeDay', {
  input: { change: dayChange },
  output: businessDay,
});

/**
 * Books the oldest chunk of the after-hours journal that may be booked: during a close, entries
 * of the closing date; when replaying, all of them, going online with the last.
 */
export const bookJournal = command('deposits.bookJournal', {
  input: {},
  output: z.object({ booked: z.int(), finished: z.boolean() }),
});
