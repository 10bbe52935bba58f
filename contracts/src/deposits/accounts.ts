import { z } from 'zod';
import { command } from '../messages/command.ts';
import { channel } from '../messages/context.ts';
import { event } from '../messages/event.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { entryStatus, purpose } from './entries.ts';

export const accountKind = z.enum(['savings', 'checking']);
export type AccountKind = z.output<typeof accountKind>;

export const account = z.object({
  id,
  accountNumber,
  product: z.string(),
  kind: accountKind,
  openedOn: plainDate,
  balance: money.describe('Everything posted, after hours included'),
  pending: money.describe('The part of the balance that was taken after hours and is not booked'),
  held: money,
  available: money.describe('The balance less holds. It may be negative.'),
});
export type AccountView = z.output<typeof account>;

export const listProducts = command('deposits.listProducts', {
  route: { at: 'GET ~/products', summary: 'List share products', permission: 'accounts.read' },
  input: {},
  output: page(
    z.object({
      code: z.string(),
      name: z.string(),
      kind: accountKind,
      suffixes: z.array(z.int()),
      controlAccount: z.string(),
    }),
  ),
});

export const openAccount = command('deposits.openAccount', {
  route: {
    at: 'POST ~/members/{number}/accounts',
    summary: 'Open a savings or checking account',
    permission: 'accounts.open',
    creates: true,
    refusals: ['member_not_found', 'unknown_product', 'suffix_unavailable'],
  },
  input: {
    number: memberNumber,
    product: text(40).meta({ examples: ['checking'] }),
    suffix: z.int().min(0).max(99).optional().describe("The product's first free one by default"),
  },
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

/** Names the memberships that a transaction changed, so that a missed write to Redis is mended. */
export const balancesChanged = event('deposits.balances_changed', {
  version: 1,
  data: z.object({ members: z.array(z.int()), versions: z.array(z.int()) }),
});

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
      purpose,
      channel,
      reference: z.string().nullable(),
      reverses: id.nullable(),
    }),
  ),
});

const hold = z.object({
  id,
  kind: z.enum(['manual', 'card']),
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

export const accountStatus = z.enum(['open', 'closed', 'purged']);
export type AccountStatus = z.output<typeof accountStatus>;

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
