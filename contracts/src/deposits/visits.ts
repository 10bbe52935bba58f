/** A visit is all that one person does at the counter at once. */
import { z } from 'zod';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { channel } from '../messages/context.ts';
import { download, page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { amount, amountOrZero, money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { conductor } from './conductors.ts';
import { effectiveDate, entryStatus, loanOptions, post, purpose } from './entries.ts';
import { depositedCheck } from './holds.ts';
import { draftNumber } from './stops.ts';

const upTo = <Item extends z.ZodType>(most: number, item: Item) =>
  z.array(item).max(most).default([]);

const ofAccount = z.strictObject({ account: accountNumber, amount });

export const visit = z.strictObject({
  member: memberNumber.optional().describe('Whom it is for. Without it, `conductedBy` is needed.'),
  conductedBy: conductor.optional(),
  description: text(80).optional(),
  effectiveDate,

  cashIn: amountOrZero.default(0n),
  checks: upTo(
    100,
    depositedCheck.extend({
      depositTo: accountNumber.optional().describe('By default, the deposits in their order'),
    }),
  ).describe('Drawn on other institutions. What is not deposited of them is cashed.'),
  withdrawals: upTo(20, ofAccount),
  drafts: upTo(20, ofAccount.extend({ number: draftNumber })).describe(
    "Drawn on this credit union's own accounts, and paid at once",
  ),
  closeouts: upTo(20, z.strictObject({ account: accountNumber, reason: text(80).optional() })),
  advances: upTo(20, ofAccount.extend(loanOptions.pick({ addOn: true }).shape)),

  deposits: upTo(20, ofAccount),
  payments: upTo(20, ofAccount.extend(loanOptions.omit({ addOn: true }).shape)).describe(
    'On loans',
  ),
  cashOut: amountOrZero.default(0n),
  officialChecks: upTo(20, z.strictObject({ amount, payee: text(60), number: draftNumber })),

  miscellaneous: upTo(
    20,
    z.strictObject({
      code: z.int().describe("One of the credit union's own, or 80 ledger debit, 90 ledger credit"),
      amount,
      ledgerAccount: ledgerAccount.optional().describe('For 80 and 90 only'),
      description: text(60).optional(),
    }),
  ),
});
export type Visit = z.output<typeof visit>;

/** One entry, so it commits whole. What comes in must equal what goes out. */
export const postVisit = command('deposits.postVisit', { input: visit.shape, output: post.output });

/** A part of a transaction that is in no member's account. */
export const counterItem = z.object({
  kind: z.enum(['cash', 'check', 'official_check', 'miscellaneous', 'ledger']),
  amount: money.describe('Positive when it pays for the rest, as cash that is handed in does'),
  description: z.string(),
  ledgerAccount,
  code: z.int().optional().describe('Of a miscellaneous item'),
  number: z.int().optional().describe('Of an official check'),
});
export type CounterItem = z.output<typeof counterItem>;

const transaction = z.object({
  id,
  status: entryStatus,
  businessDate: plainDate,
  effectiveDate: plainDate,
  at: instant,
  purpose,
  channel,
  description: z.string(),
  tellerNumber: z.string().nullable(),
  branch: z.int().nullable(),
  approver: z.string().nullable(),
  member: memberNumber.nullable().describe('Whom a visit was for'),
  lines: z.array(
    z.object({
      accountNumber,
      amount: money.describe('Positive into the account'),
      code: z.int(),
      name: z.string(),
      draftNumber: z.int().optional(),
    }),
  ),
  items: z.array(counterItem),
  cashedChecks: money.describe('The part of the checks that went into no account'),
  reverses: id.nullable(),
  reversedBy: id.nullable(),
  replaces: id.nullable().describe('The transaction that this one corrects'),
  replacedBy: id.nullable(),
  reason: z.string().nullable().describe('For the reversal or correction that it is a part of'),
});
export type TransactionView = z.output<typeof transaction>;

export const getTransaction = command('deposits.getTransaction', {
  route: {
    at: 'GET ~/transactions/{id}',
    summary: 'Read every part of a transaction',
    permission: 'counter.read',
    refusals: ['transaction_not_found'],
  },
  input: { id },
  output: transaction,
});

export const getReceipt = command('deposits.getReceipt', {
  route: {
    at: 'GET ~/transactions/{id}/receipt',
    summary: "Print a transaction's receipt, 40 columns wide",
    permission: 'counter.read',
    downloadType: 'text/plain; charset=utf-8',
    refusals: ['transaction_not_found'],
  },
  input: { id },
  output: download,
});

export const listVisits = command('deposits.listVisits', {
  route: {
    at: 'GET ~/members/{number}/visits',
    summary: "List a member's visits, with cashed checks and miscellaneous items, the latest first",
    permission: 'counter.read',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber, ...paging },
  output: page(transaction),
});
