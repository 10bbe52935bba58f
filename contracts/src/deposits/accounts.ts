import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { page } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { accountTerms, changeableTerms } from './account-terms.ts';
import { effectiveDate } from './entries.ts';
import { accountKind, taxPlan } from './products.ts';

export const accountStatus = z.enum(['open', 'closed', 'purged']);
export type AccountStatus = z.output<typeof accountStatus>;

const deductions = z.object({
  minimum: money,
  pledge: money,
  loanPledges: money,
  freeze: money,
  checkHolds: money,
  cardHolds: money,
  manualHolds: money,
  transferReserve: money,
  insuranceReserve: money,
});
export type Deductions = z.output<typeof deductions>;

export const account = z.object({
  id,
  accountNumber,
  product: z.string(),
  kind: accountKind,
  plan: taxPlan.nullable(),
  status: accountStatus,
  openedOn: plainDate,
  closedOn: plainDate.nullable(),
  balance: money.describe('Everything posted, after hours included'),
  pending: money.describe('The part of the balance that was taken after hours and is not booked'),
  held: money.describe('The sum of the deductions'),
  available: money.describe('The balance less the deductions. It may be negative.'),
  deductions,
  lastActivityOn: plainDate,
  lastMemberActivityOn: plainDate.describe('Dormancy counts from it'),
  dormant: z.boolean(),
  overdrawnOn: plainDate.nullable(),
  ...accountTerms.shape,
});
export type AccountView = z.output<typeof account>;

export const openAccount = command('deposits.openAccount', {
  route: {
    at: 'POST ~/members/{number}/accounts',
    summary: 'Open a share account',
    permission: 'accounts.open',
    creates: true,
    refusals: [
      'member_not_found',
      'no_primary_share',
      'unknown_product',
      'suffix_unavailable',
      'party_blocked',
    ],
  },
  input: {
    number: memberNumber,
    product: text(40).meta({ examples: ['checking'] }),
    suffix: z.int().min(0).max(99).optional().describe("The product's first free one by default"),
    nickname: changeableTerms.shape.nickname.optional(),
  },
  output: account,
});

export const updateAccount = command('deposits.updateAccount', {
  route: {
    at: 'PATCH ~/accounts/{account}',
    summary: "Change an account's terms",
    permission: 'accounts.maintain',
    refusals: [
      'account_not_found',
      'account_closed',
      'account_locked',
      'account_not_eligible',
      'override_required',
    ],
  },
  input: { account: accountNumber, ...changeableTerms.partial().shape },
  output: account,
});

export const CLOSED_ON_REQUEST = 'Closed at the request of the member';

export const closeAccount = command('deposits.closeAccount', {
  route: {
    at: 'POST ~/accounts/{account}/close',
    summary: 'Close an account, and move what it holds to another',
    permission: 'accounts.close',
    movesMoney: true,
    refusals: [
      'account_not_found',
      'account_closed',
      'account_locked',
      'account_in_use',
      'effective_date_refused',
    ],
  },
  input: {
    account: accountNumber,
    reason: text(80).default(CLOSED_ON_REQUEST),
    to: accountNumber.optional().describe('Without it, a balance is paid by official check'),
    effectiveDate,
  },
  output: account.extend({ transactionId: id.optional(), paid: money }),
});

export const reopenAccount = command('deposits.reopenAccount', {
  route: {
    at: 'POST ~/accounts/{account}/reopen',
    summary: 'Open a closed account again',
    permission: 'accounts.close',
    refusals: ['account_not_found', 'no_primary_share'],
  },
  input: { account: accountNumber },
  output: account,
});

export const purgeAccount = command('deposits.purgeAccount', {
  route: {
    at: 'POST ~/accounts/{account}/purge',
    summary: "Free a closed account's suffix. Its postings stay in the books.",
    permission: 'accounts.purge',
    refusals: ['account_not_found', 'account_in_use', 'override_required'],
  },
  input: { account: accountNumber },
  output: account,
});

export const listAccounts = command('deposits.listAccounts', {
  route: {
    at: 'GET ~/members/{number}/accounts',
    summary: "List a member's accounts",
    permission: 'accounts.read',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber },
  output: page(account),
});

export const getAccount = command('deposits.getAccount', {
  route: {
    at: 'GET ~/accounts/{account}',
    summary: 'Read an account and its balances',
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber },
  output: account,
});

/** Every account of these members, with balances that PostgreSQL has confirmed. */
export const readAccounts = command('deposits.readAccounts', {
  input: { members: z.array(memberNumber).max(1000) },
  output: z.array(account),
});

/** Those of these members whose open accounts are all dormant. */
export const findDormantMembers = command('deposits.findDormantMembers', {
  input: { members: z.array(memberNumber).max(1000) },
  output: z.array(memberNumber),
});

/** Names the memberships that a transaction changed, so that a missed write to Redis is mended. */
export const balancesChanged = event('deposits.balances_changed', {
  version: 1,
  data: z.object({ members: z.array(z.int()), versions: z.array(z.int()) }),
});

/** An account was opened, closed, reopened or purged. */
export const accountStatusChanged = event('deposits.account_status_changed', {
  version: 1,
  data: z.object({
    id,
    accountNumber,
    product: z.string(),
    primary: z.boolean(),
    status: accountStatus,
    on: plainDate,
    /** Why it was closed. */
    reason: z.string().optional(),
  }),
});
