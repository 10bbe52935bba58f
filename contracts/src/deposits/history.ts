import { z } from 'zod';
import { command } from '../messages/command.ts';
import { channel } from '../messages/context.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { entryStatus, purpose } from './entries.ts';

export const listTransactions = command('deposits.listTransactions', {
  route: {
    at: 'GET ~/accounts/{account}/transactions',
    summary: "Read an account's history, newest first",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber, ...paging },
  output: page(
    z.object({
      id: id.describe('Shared by every account that the transaction touched'),
      status: entryStatus,
      amount: money.describe('Positive into the account, negative out of it'),
      balance: money.nullable().describe('The booked balance after it, or null while pending'),
      businessDate: plainDate,
      effectiveDate: plainDate,
      at: instant,
      description: z.string(),
      code: z.int().describe('Its type and method, as in 201. A reversal has a leading 1.'),
      purpose,
      channel,
      reference: z.string().nullable(),
      reverses: id.nullable(),
      partOf: id.nullable(),
      tellerNumber: z.string().nullable(),
      branch: z.int().nullable(),
      approver: z.string().nullable(),
    }),
  ),
});
