import { z } from 'zod';
import { cardDecision, cardMessage } from '../deposits/card-decisions.ts';
import { conductor } from '../deposits/conductors.ts';
import { effectiveDate, receipt } from '../deposits/entries.ts';
import { depositedCheck, hold } from '../deposits/holds.ts';
import { offset } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, amountOrZero, money } from '../values/money.ts';
import { text } from '../values/text.ts';

const tender = z.strictObject({
  cash: amountOrZero.default(0n),
  checks: z.array(depositedCheck).max(100).default([]),
});

const counterTransaction = {
  account: accountNumber,
  amount,
  description: text(80).optional(),
  tender: tender.optional().describe('The cash and checks that make up the amount'),
  offset: offset
    .extract(['cash_at_bank', 'fee_income', 'suspense'])
    .optional()
    .describe('The ledger offset when there is no tender. `cash_at_bank` by default.'),
  code: z
    .int()
    .optional()
    .describe('From the catalogue, when there is no tender. 122 or 222 by default.'),
  effectiveDate,
  conductedBy: conductor.optional(),
};

const balances = z.object({ accountNumber, balance: money, available: money });
const counterReceipt = receipt.extend({
  amount: money,
  ...balances.shape,
  holds: z.array(hold).optional().describe('Placed on the checks'),
});

export const OBSTACLES = [
  'account_not_found',
  'no_primary_share',
  'account_closed',
  'account_locked',
  'channel_not_allowed',
  'override_required',
  'effective_date_refused',
  'conductor_required',
  'party_not_found',
  'too_many_holds',
  'not_enough_cash',
  'payment_over_payoff',
  'not_a_credit_line',
  'credit_line_expired',
] as const;

export const deposit = command('router.deposit', {
  route: {
    at: 'POST ~/accounts/{account}/deposits',
    summary: 'Take a deposit',
    permission: 'transactions.post',
    creates: true,
    movesMoney: true,
    refusals: OBSTACLES,
  },
  input: counterTransaction,
  output: counterReceipt,
});

export const withdraw = command('router.withdraw', {
  route: {
    at: 'POST ~/accounts/{account}/withdrawals',
    summary: 'Pay a withdrawal from the available balance',
    permission: 'transactions.post',
    creates: true,
    movesMoney: true,
    refusals: [...OBSTACLES, 'insufficient_funds'],
  },
  input: counterTransaction,
  output: counterReceipt,
});

export const transfer = command('router.transfer', {
  route: {
    at: 'POST ~/transfers',
    summary: 'Move money between two accounts, of which either may be a loan',
    permission: 'transfers.post',
    creates: true,
    movesMoney: true,
    refusals: [...OBSTACLES, 'insufficient_funds'],
  },
  input: {
    from: accountNumber,
    to: accountNumber,
    amount,
    description: text(80).optional(),
    effectiveDate,
    byPhone: z.boolean().optional().describe('The member asked staff for it by telephone'),
  },
  // The receiver may be another member, whose balance is not the sender's to see.
  output: receipt.extend({
    from: accountNumber,
    to: accountNumber,
    amount: money,
    balance: money.describe('Of the sending account'),
    available: money.describe('Of the sending account'),
  }),
});

/** Takes a card message to whatever can decide it. */
export const routeCard = command('router.routeCard', {
  input: { message: cardMessage },
  output: cardDecision,
});
