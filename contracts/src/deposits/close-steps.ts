import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';

export const closeStep = z.enum([
  'certificates',
  'monthly_transfers',
  'overdrawn_accounts',
  'sweeps',
]);
export type CloseStep = z.output<typeof closeStep>;

/** One chunk of a step of the close. A chunk that is sent again does nothing more. */
export const runCloseStep = command('deposits.runCloseStep', {
  input: { step: closeStep, date: plainDate, next: plainDate, after: id.optional() },
  output: z.object({
    lines: z.int(),
    amount: money,
    last: id.optional().describe('The `after` of the next chunk, if there is one'),
  }),
});

const line = z.object({
  date: plainDate,
  step: closeStep,
  accountNumber,
  amount: money.describe('What was moved or charged'),
  outcome: z.string(),
});
export type CloseLine = z.output<typeof line>;

export const listCloseLines = command('deposits.listCloseLines', {
  route: {
    at: 'GET ~/business-day/close-report',
    summary: "List what a close did to members' accounts, and what it could not",
    permission: 'operations.read',
  },
  input: {
    date: plainDate.optional().describe('The latest that has any by default'),
    step: closeStep.optional(),
    ...paging,
  },
  output: page(line),
});
