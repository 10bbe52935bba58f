// How the items of a file reach members' accounts, and what may later be done with them.
import { z } from 'zod';
import { ledgerAccount, offset } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { refusalCode } from '../messages/refusals.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, amountOrZero, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { fundsMode, purpose } from './entries.ts';
import { depositedCheck } from './holds.ts';
import { courtesyLimit } from './overdraft.ts';
import { draftNumber } from './stops.ts';

export const MAX_ITEMS_AT_ONCE = 500;
export const MAX_PORTIONS = 10;

export const itemPurpose = purpose.extract([
  ...(['ach', 'draft', 'payroll', 'mobile_deposit', 'insurance', 'direct_post'] as const),
]);
export type ItemPurpose = z.output<typeof itemPurpose>;

/** What only some items have. */
export const itemTerms = z.object({
  portions: z
    .array(z.object({ account: accountNumber, amount }))
    .max(MAX_PORTIONS)
    .optional()
    .describe("Of a credit, filled in order. The item's own account takes the rest."),
  splitting: z
    .enum(['direct', 'through_residual'])
    .optional()
    .describe("`through_residual` credits the item's account in full, and transfers the portions"),
  ledgerAccount: ledgerAccount.optional().describe("In place of a member's account"),
  code: z.int().optional().describe('The transaction code, if not the usual one of its kind'),
  undoes: id.optional().describe('The item whose loan payment this debit takes back'),
  check: depositedCheck.optional().describe("It is held as the credit union's funds policy says"),
  holdDays: z.int().min(1).optional().describe('Banking days, but for what is free the next day'),
});
export type ItemTerms = z.output<typeof itemTerms>;

const item = z.object({
  /** Permanent and unique: an item that is sent again gets its first outcome. */
  id,
  /** Absent when it is bound for suspense. */
  account: accountNumber.optional(),
  direction: z.enum(['credit', 'debit']),
  /** Zero puts the description in the account's history, and does nothing else. */
  amount: amountOrZero,
  description: text(80),
  effectiveDate: plainDate,
  reference: text(40).optional(),
  /** What a stop payment may name. */
  originatorId: text(10).optional(),
  draftNumber: draftNumber.optional(),
  terms: itemTerms.optional(),
});
export type Item = z.output<typeof item>;

/** What all the items of a file share. */
export const fileTerms = z.object({
  purpose: itemPurpose,
  funds: fundsMode,
  offset: z.union([offset, ledgerAccount]),
  /** `member` is the branch of each item's member. */
  branch: z.union([z.int(), z.literal('member')]).optional(),
});
export type FileTerms = z.output<typeof fileTerms>;

const run = fileTerms.extend({
  fileId: id.optional(),
  batch: z.int().optional(),
  /** Set by the close, whose own postings are booked directly on the date being closed. */
  closing: plainDate.optional(),
});
export type ItemRun = z.output<typeof run>;

/** Why no transfer covered a debit. */
export const uncovered = z.enum([
  'share_not_found',
  'share_negative',
  'share_below_minimum',
  'share_owed_to_loans',
  'credit_line_not_found',
  'credit_line_overdrawn',
  'no_cover_chosen',
  'beyond_line_and_shares',
  'beyond_shares',
  'transfer_limit',
  'share_closed_or_locked',
  'credit_line_delinquent',
]);
export type Uncovered = z.output<typeof uncovered>;

export const itemOutcome = z.object({
  entryId: id,
  businessDate: plainDate,
  /** Why it went to suspense instead of the account. */
  suspended: refusalCode.optional(),
  /** The part of a debit that neither the account, its cover nor courtesy pay had, in `overdraw` mode. */
  shortfall: money.optional(),
  /** Present when a debit lacked funds, whether or not it posted. */
  overdraft: z
    .object({
      uncovered,
      /** The balance would have paid it, but for checks that are on hold. */
      uncollected: z.boolean(),
      /** Present when it is within the member's courtesy pay. It has yet to be charged. */
      courtesyFee: money.optional(),
    })
    .optional(),
  /** The other entries that it brought about. */
  parts: z.array(id).optional(),
});
export type ItemOutcome = z.output<typeof itemOutcome>;

/** A chunk of a file, in one transaction. Every item ends in its account or in suspense. */
export const postItems = command('deposits.postItems', {
  input: { ...run.shape, items: z.array(item).max(MAX_ITEMS_AT_ONCE) },
  output: z.array(itemOutcome),
});

/** What becomes of one item that has posted. Its steps are taken in this order, or none is. */
const settlement = z.object({
  /** One that is sent again gets its first outcome, unless that was a refusal. */
  id,
  run,
  reverse: z.object({ entries: z.array(id), reason: text(200) }).optional(),
  /** Gives back to the sender what these entries moved, but not the cover that they drew. */
  return: z.object({ entries: z.array(id), description: text(80) }).optional(),
  /** Posts it afresh to an account that staff have chosen, whatever its funds and stops. */
  post: item
    .omit({ id: true, terms: true })
    .required({ account: true })
    .extend({
      /** The item's own, which it keeps if it suits that account. */
      code: z.int().optional(),
    })
    .optional(),
  fee: z
    .object({ account: accountNumber, amount, for: z.enum(['returned', 'paid', 'courtesy']) })
    .optional(),
  /** The item's own entry. */
  partOf: id,
});
export type Settlement = z.output<typeof settlement>;

export const settled = z.object({
  businessDate: plainDate,
  refused: z.object({ code: refusalCode, detail: z.string() }).optional(),
  /** The entry of the return, or of the fresh posting. */
  entryId: id.optional(),
  /** Absent too when the account could not be charged. */
  feeId: id.optional(),
});
export type Settled = z.output<typeof settled>;

/** In one transaction. */
export const settleItems = command('deposits.settleItems', {
  input: { settlements: z.array(settlement).max(MAX_ITEMS_AT_ONCE) },
  output: z.array(settled),
});

/** The answers that those settlements were given, with null for one that never arrived. */
export const findSettled = command('deposits.findSettled', {
  input: { ids: z.array(id).max(MAX_ITEMS_AT_ONCE) },
  output: z.array(settled.nullable()),
});

/** What someone who must pay or return an account's items wants to know. */
export const overdraftPosition = z.object({
  accountNumber,
  available: money,
  shareAvailable: money.nullable().describe('In the shares that may cover it'),
  creditAvailable: money.nullable().describe('On the line of credit that may cover it'),
  delinquent: money.describe("Past due on the member's loans"),
  courtesyLimit: courtesyLimit.nullable().describe('Null without courtesy pay'),
});
export type OverdraftPosition = z.output<typeof overdraftPosition>;

/** Leaves out the accounts that do not exist. */
export const readOverdraftPositions = command('deposits.readOverdraftPositions', {
  input: { accounts: z.array(accountNumber).max(MAX_ITEMS_AT_ONCE) },
  output: z.array(overdraftPosition),
});
