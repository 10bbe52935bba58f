import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { instant } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';

/** A deposited check, in the terms of Regulation CC (12 CFR 229.10 to 229.13). */
export const depositedCheck = z.strictObject({
  amount,
  kind: z
    .enum(['other', 'on_us', 'treasury', 'official'])
    .default('other')
    .describe("`official` is a cashier's, certified or government check, or a postal money order"),
  hold: z
    .enum([
      'none',
      'standard',
      'large_deposit',
      'redeposited',
      'doubtful',
      'emergency',
      'repeated_overdrafts',
    ])
    .optional()
    .describe("The last five are exception holds. By default, as the credit union's policy says."),
  takenAt: z.enum(['counter', 'unattended', 'foreign_atm']).default('counter'),
});
export type DepositedCheck = z.output<typeof depositedCheck>;

export const hold = z.object({
  id,
  kind: z.enum(['manual', 'card', 'check']),
  amount: money,
  description: z.string(),
  expiresAt: instant.nullable(),
});
export type HoldView = z.output<typeof hold>;

export const holdAnswer = hold.extend({ balance: money, available: money });

export const placeHold = command('deposits.placeHold', {
  route: {
    at: 'POST ~/accounts/{account}/holds',
    summary: 'Hold funds, whether or not they are there yet',
    permission: 'holds.manage',
    creates: true,
    refusals: ['account_not_found', 'too_many_holds'],
  },
  input: {
    account: accountNumber,
    amount,
    description: text(80).default('Hold'),
    expiresAt: instant.optional().describe('Without it, the hold stands until it is released'),
  },
  output: holdAnswer,
});

export const listHolds = command('deposits.listHolds', {
  route: {
    at: 'GET ~/accounts/{account}/holds',
    summary: 'List the holds in force',
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber },
  output: page(hold),
});

export const releaseHold = command('deposits.releaseHold', {
  route: {
    at: 'DELETE ~/accounts/{account}/holds/{id}',
    summary: 'Release a hold',
    permission: 'holds.manage',
    refusals: ['account_not_found', 'hold_not_found'],
  },
  input: { account: accountNumber, id },
  output: holdAnswer,
});
