import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';

export const draftNumber = z.int().min(0).max(999_999_999_999_999);

/** Ranges are inclusive, and an item is stopped if it meets every criterion that is given. */
const criteria = {
  kind: z.enum(['draft', 'ach']),
  firstNumber: draftNumber.optional(),
  lastNumber: draftNumber.optional(),
  leastAmount: amount.optional(),
  greatestAmount: amount.optional(),
  originatorId: text(10).optional().describe("An ACH batch's company identification"),
  direction: z.enum(['debits', 'credits', 'both']).default('debits'),
  single: z.boolean().optional().describe('An ACH stop that ends once one entry is returned'),
  business: z.boolean().optional().describe("A business's ACH stop, which lasts six months"),
  description: text(80).default('Stop payment'),
};

export const stop = z.object({
  id,
  ...criteria,
  placedOn: plainDate,
  expiresOn: plainDate.nullable().describe('The first date on which it no longer stops'),
});
export type Stop = z.output<typeof stop>;

export const placeStop = command('deposits.placeStop', {
  route: {
    at: 'POST ~/accounts/{account}/stops',
    summary: 'Stop payment of drafts or ACH entries',
    permission: 'holds.manage',
    creates: true,
    movesMoney: true,
    refusals: ['account_not_found', 'account_closed', 'insufficient_funds', 'too_many_stops'],
  },
  input: {
    account: accountNumber,
    ...criteria,
    oral: z.boolean().default(false).describe('It lapses in 14 days unless it is renewed'),
    expiresOn: plainDate.optional().describe('Six months, but never for a consumer’s ACH'),
    waiveFee: z.boolean().default(false),
  },
  output: stop,
});

export const listStops = command('deposits.listStops', {
  route: {
    at: 'GET ~/accounts/{account}/stops',
    summary: 'List the stop payments in force',
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber },
  output: page(stop),
});

export const renewStop = command('deposits.renewStop', {
  route: {
    at: 'POST ~/accounts/{account}/stops/{id}/renew',
    summary: 'Confirm an oral stop payment in writing, or renew one for its full term',
    permission: 'holds.manage',
    refusals: ['account_not_found', 'stop_not_found'],
  },
  input: { account: accountNumber, id },
  output: stop,
});

export const withdrawStop = command('deposits.withdrawStop', {
  route: {
    at: 'DELETE ~/accounts/{account}/stops/{id}',
    summary: 'Withdraw a stop payment',
    permission: 'holds.manage',
    refusals: ['account_not_found', 'stop_not_found'],
  },
  input: { account: accountNumber, id },
  output: stop,
});

/** Ends the `single` stop that caught an ACH entry, if one did, now that it has been returned. */
export const endSingleStop = command('deposits.endSingleStop', {
  input: {
    account: accountNumber,
    direction: z.enum(['credit', 'debit']),
    amount,
    originatorId: text(10).optional(),
    draftNumber: draftNumber.optional(),
  },
  output: z.object({ ended: z.boolean() }),
});
