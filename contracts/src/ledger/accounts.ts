import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page } from '../messages/shapes.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { ledgerAccount } from './default-accounts.ts';
import { period } from './period.ts';

export const accountClass = z.enum(['asset', 'liability', 'shares', 'equity', 'income', 'expense']);
export type AccountClass = z.output<typeof accountClass>;

const account = z.object({
  number: ledgerAccount,
  title: z.string(),
  class: accountClass,
  contra: z.boolean().describe('It reduces its class, so its balance is on the other side'),
});
export type Account = z.output<typeof account>;

export const listAccounts = command('ledger.listAccounts', {
  route: {
    at: 'GET ~/ledger/accounts',
    summary: 'Read the chart of accounts',
    permission: 'ledger.read',
  },
  input: {},
  output: page(account.extend({ normalBalance: z.enum(['debit', 'credit']) })),
});

export const getTrialBalance = command('ledger.getTrialBalance', {
  route: {
    at: 'GET ~/ledger/trial-balance',
    summary: 'Read the trial balance, with all that was booked before the request',
    permission: 'ledger.read',
  },
  input: period,
  output: z.object({
    from: plainDate.nullable(),
    through: plainDate.nullable(),
    accounts: z.array(
      account.extend({
        opening: money.describe('Positive for a debit balance, negative for a credit balance'),
        debits: money,
        credits: money,
        closing: money.describe('The opening balance plus debits less credits'),
      }),
    ),
    totalDebits: money,
    totalCredits: money,
  }),
});
