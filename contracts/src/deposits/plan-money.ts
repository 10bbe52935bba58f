/** How money enters and leaves certificates, IRAs and HSAs, which only staff may move. */
import { z } from 'zod';
import { accountNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { receipt } from './entries.ts';
import { depositedCheck, hold } from './holds.ts';
import { contributionKind } from './tax-figures.ts';

export const taxYear = z.int().min(1970).max(2199);

export const moneyIn = z.object({
  amount,
  from: accountNumber.optional().describe('Without it or `checks`, it has come to the bank'),
  checks: z.array(depositedCheck).min(1).max(100).optional(),
});
export type MoneyIn = z.output<typeof moneyIn>;

export const contributionChoices = z.object({
  kind: contributionKind.exclude(['internal']).optional().describe('`regular` by default'),
  taxYear: taxYear.optional().describe('The year in which it is received by default'),
});
export type ContributionChoices = z.output<typeof contributionChoices>;

export const moneyOut = z.object({
  amount: amount.optional().describe('A penalty comes out of what is left'),
  all: z.literal(true).optional().describe('In place of `amount`. It closes a certificate.'),
  to: accountNumber.optional(),
  by: z.enum(['check', 'bank']).optional().describe('Without `to`. An official check by default.'),
  waivePenalty: z.enum(['death', 'incompetence', 'required_distribution', 'other']).optional(),
});
export type MoneyOut = z.output<typeof moneyOut>;

export const quote = z.object({
  amount: money.describe('What is taken out, after any penalty'),
  interest: money.describe('Accrued, and paid when everything is taken'),
  backupWithholding: money,
  penalty: money,
  balance: money.describe('What is left'),
});
export type Quote = z.output<typeof quote>;

export const receiptIn = receipt.extend({
  accountNumber,
  amount: money,
  balance: money,
  holds: z.array(hold).describe('Placed on the checks'),
  contribution: z.object({ kind: contributionKind, taxYear: z.int() }).optional(),
  warnings: z.array(z.object({ code: z.enum(['over_limit']), detail: z.string() })),
});
export type ReceiptIn = z.output<typeof receiptIn>;

export const receiptOut = receipt.extend({ accountNumber, ...quote.shape });

export const STAFF_MOVES_MONEY = {
  permission: 'certificates_iras.manage',
  creates: true,
  movesMoney: true,
} as const;

export const PLAN_OBSTACLES = [
  'account_not_found',
  'no_primary_share',
  'account_closed',
  'account_locked',
  'account_not_eligible',
  'channel_not_allowed',
  'override_required',
  'insufficient_funds',
  'too_many_holds',
] as const;
