import { z } from 'zod';
import { command } from '../messages/command.ts';
import { plainDate } from '../values/plain-date.ts';

const calendar = z.object({
  openSaturdays: z.boolean().default(false),
  closedOnFederalHolidays: z.boolean().default(true),
  holidays: z.array(plainDate).max(500).default([]).describe('Other dates on which it is closed'),
});
export type Calendar = z.output<typeof calendar>;

const calendarAnswer = calendar.extend({ nextBusinessDate: plainDate });

export const getCalendar = command('scheduling.getCalendar', {
  route: { at: 'GET ~/calendar', summary: 'Read the business calendar', permission: 'day.read' },
  input: {},
  output: calendarAnswer,
});

export const setCalendar = command('scheduling.setCalendar', {
  route: {
    at: 'PUT ~/calendar',
    summary: 'Replace the business calendar',
    permission: 'day.manage',
  },
  input: calendar.shape,
  output: calendarAnswer,
});
