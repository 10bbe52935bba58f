import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { companyId } from './originators.ts';

export const MAX_SPLITS = 10;

/** Case, blanks, hyphens and leading zeros do not tell two account numbers apart. */
export const achKey = (asSent: string): string =>
  asSent
    .replace(/[ -]/g, '')
    .replace(/^0+(?=.)/, '')
    .toUpperCase();

export const achId = z
  .string()
  .trim()
  .regex(/^[ -~]{1,35}$/, 'must be the account number as the company sends it')
  .refine((asSent) => achKey(asSent) !== '', 'must be more than hyphens');

export const split = z.strictObject({
  accountNumber: accountNumber.describe("A share or a loan, which may be another member's"),
  amount: amountOrZero,
  change: z
    .strictObject({ from: plainDate, accountNumber, amount: amountOrZero })
    .optional()
    .describe('Takes over for entries that settle on that date or later'),
});
export type Split = z.output<typeof split>;

const splits = z.array(split).max(MAX_SPLITS).describe('In order of priority');

export const crossReference = z.object({
  id,
  companyId: z.string(),
  companyName: z.string(),
  achId: z.string(),
  memberNumber,
  residualAccount: accountNumber.describe('Takes debits, and what the splits leave of a credit'),
  splits,
});
export type CrossReference = z.output<typeof crossReference>;

const ofAccounts = ['account_not_found', 'account_closed', 'account_not_eligible'] as const;

export const addCrossReference = command('ach.addCrossReference', {
  route: {
    at: 'POST ~/accounts/{account}/ach-cross-references',
    summary: "Send a company's entries for some number to this account, less any splits",
    permission: 'accounts.maintain',
    creates: true,
    refusals: [...ofAccounts, 'member_not_found', 'cross_reference_exists'],
  },
  input: {
    account: accountNumber,
    companyId,
    achId,
    memberNumber: memberNumber.optional().describe("Its owner. The account's by default."),
    splits: splits.default([]),
  },
  output: crossReference,
});

export const listCrossReferences = command('ach.listCrossReferences', {
  route: {
    at: 'GET ~/ach/cross-references',
    summary: "List cross references, or a member's or a company's",
    permission: 'accounts.read',
  },
  input: { member: memberNumber.optional(), companyId: companyId.optional(), ...paging },
  output: page(crossReference),
});

export const updateCrossReference = command('ach.updateCrossReference', {
  route: {
    at: 'PATCH ~/ach/cross-references/{id}',
    summary: 'Change a cross reference, or give it to another member or company',
    permission: 'accounts.maintain',
    refusals: [
      'cross_reference_not_found',
      'cross_reference_exists',
      'member_not_found',
      ...ofAccounts,
    ],
  },
  input: {
    id,
    companyId: companyId.optional(),
    achId: achId.optional(),
    memberNumber: memberNumber.optional(),
    residualAccount: accountNumber.optional(),
    splits: splits.optional(),
  },
  output: crossReference,
});

export const removeCrossReference = command('ach.removeCrossReference', {
  route: {
    at: 'DELETE ~/ach/cross-references/{id}',
    summary: 'Remove a cross reference',
    permission: 'accounts.maintain',
    refusals: ['cross_reference_not_found'],
  },
  input: { id },
  output: crossReference,
});

export const MAX_LISTED_MOVES = 500;

export const moveCrossReferences = command('ach.moveCrossReferences', {
  route: {
    at: 'POST ~/ach/company-changes',
    summary: "Move one member's cross references, or everyone's, to a company's new id",
    permission: 'files.post',
  },
  input: {
    from: companyId,
    to: companyId,
    member: memberNumber.optional(),
    preview: z.boolean().default(false).describe('Say what would be done, and do nothing'),
  },
  output: z.object({
    movedCount: z.int(),
    skippedCount: z.int().describe('Those whose ACH id the new company already has'),
    moved: z.array(crossReference).describe(`The first ${MAX_LISTED_MOVES}, as they become`),
    skipped: z.array(crossReference).describe(`The first ${MAX_LISTED_MOVES}`),
  }),
});

/** A part of a credit that a split has claimed. */
export const portion = z.object({ account: accountNumber, amount });
export type Portion = z.output<typeof portion>;
