import { z } from 'zod';
import { command } from '../messages/command.ts';
import { nothing } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';

/** Puts on, or takes off, the lock that staff cannot: it lets money in, and none out. */
export const blockAccount = command('deposits.blockAccount', {
  input: { account: accountNumber, blocked: z.boolean() },
  output: nothing,
});
