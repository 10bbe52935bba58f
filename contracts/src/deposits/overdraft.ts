import { z } from 'zod';
import { command } from '../messages/command.ts';
import { channel } from '../messages/context.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { amountOrZero } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { text } from '../values/text.ts';

export const coverage = z.enum([
  'shares',
  'shares_then_loan',
  'loan_then_shares',
  'loan',
  'notice_only',
]);

export const courtesyStatus = z
  .enum([
    'yes',
    'no',
    'opted_out',
    'not_allowed',
    'revoked',
    'suspicious_activity',
    'overdrawn_too_long',
    'delinquent_loan',
    'bankruptcy',
    'minor',
  ])
  .describe('Only `yes` is covered');

export const courtesyLimit = z.union([z.literal('unlimited'), amountOrZero]);

const source = z.strictObject({
  account: accountNumber,
  consent: text(80).optional().describe("For another member's account: how its owner agreed"),
});

/** What a member has chosen for all their accounts. */
export const memberChoices = z.object({
  coverage: coverage.nullable().describe("Null for the credit union's default"),
  sources: z.array(source).max(5).nullable().describe('In order. Null for the primary share.'),
  courtesyPay: courtesyStatus,
  courtesyLimit: courtesyLimit
    .nullable()
    .describe("Shared by all the member's accounts. Null for their class's, else the default."),
  roundUp: z
    .strictObject({
      extraDollars: z.int().min(0).max(2).default(0).describe('Beyond the next whole dollar'),
      to: accountNumber.optional().describe('The primary share by default'),
    })
    .nullable(),
  transferRecipients: z
    .array(memberNumber)
    .max(10)
    .describe('The other members that self-service may send to. Voice reaches the first five.'),
});
export type MemberChoices = z.output<typeof memberChoices>;

export const getMemberChoices = command('deposits.getMemberChoices', {
  route: {
    at: 'GET ~/members/{number}/share-choices',
    summary: "Read a member's overdraft cover, courtesy pay, round-up and transfer recipients",
    permission: 'accounts.read',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber },
  output: memberChoices,
});

export const updateMemberChoices = command('deposits.updateMemberChoices', {
  route: {
    at: 'PATCH ~/members/{number}/share-choices',
    summary: "Change a member's overdraft cover, courtesy pay, round-up or transfer recipients",
    permission: 'accounts.maintain',
    refusals: [
      'member_not_found',
      'account_not_found',
      'account_not_eligible',
      'override_required',
    ],
  },
  input: { number: memberNumber, ...memberChoices.partial().shape },
  output: memberChoices,
});

const cardChoice = z
  .enum(['allowed', 'not_allowed', 'declined'])
  .describe('`declined` is `not_allowed`, from a member who is not to be asked again');

const consentDates = {
  noticeOn: plainDate.optional().describe('When the member was given the separate notice'),
  consentOn: plainDate.optional(),
  confirmationOn: plainDate.optional().describe('When they were told of their right to revoke'),
};

export const cardOverdraft = z.object({
  choice: cardChoice,
  ...consentDates,
  channel: channel.optional(),
});

export const setCardOverdraft = command('deposits.setCardOverdraft', {
  route: {
    at: 'PUT ~/accounts/{account}/card-overdraft',
    summary: 'Record an opt-in to overdrafts on card debits (12 CFR 1005.17), or revoke one',
    permission: 'accounts.maintain',
    refusals: ['account_not_found', 'account_closed'],
  },
  input: { account: accountNumber, choice: cardChoice, ...consentDates },
  output: cardOverdraft,
});
