import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';

/** An id of digits is kept as ten of them, since senders and spreadsheets drop leading zeros. */
export function companyKey(asSent: string): string {
  const key = asSent.trim().toUpperCase();
  return /^\d+$/.test(key) ? key.padStart(10, '0') : key;
}

export const companyId = z
  .string()
  .trim()
  .regex(/^[ -~]{1,10}$/, "must be the 1 to 10 characters of a batch's company identification")
  .overwrite(companyKey);

export const originator = z.object({
  companyId: z.string(),
  name: z.string().describe('As its latest file gave it, and `Unknown` until one has'),
  payroll: z.boolean().describe('Its credits are announced to members as their pay'),
  lastSettledOn: plainDate.nullable(),
});
export type Originator = z.output<typeof originator>;

export const listOriginators = command('ach.listOriginators', {
  route: {
    at: 'GET ~/ach/originators',
    summary: 'List the companies that send entries, by name',
    permission: 'accounts.read',
  },
  input: {
    search: text(35).optional().describe('The beginning of a name'),
    cursor: paging.cursor,
    limit: paging.limit.unwrap().default(50),
  },
  output: page(originator),
});

export const updateOriginator = command('ach.updateOriginator', {
  route: {
    at: 'POST ~/ach/originators',
    summary: 'Say whether a company is a payroll, even before its first file',
    permission: 'files.post',
  },
  input: { companyId, payroll: z.boolean() },
  output: originator,
});

/** Some of a posted file's credits from payrolls. Each reaches its account on its settlement date. */
export const payrollReceived = event('ach.payroll_received', {
  version: 1,
  data: z.object({
    fileId: id,
    credits: z.array(
      z.object({
        ...{ position: z.int(), companyName: z.string() },
        ...{ accountNumber, amount, settlementDate: plainDate },
      }),
    ),
  }),
});
