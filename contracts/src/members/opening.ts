import { z } from 'zod';
import { changeableTerms } from '../deposits/account-terms.ts';
import { setCardOverdraft } from '../deposits/overdraft.ts';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { download, page } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { acknowledgeDuplicate, branch, optional, sanctionsReview, taxId } from './fields.ts';
import { member, membershipStatus, membershipType } from './members.ts';
import { nameRole, newName } from './names.ts';
import { partyChoice } from './parties.ts';
import { descriptions, preferences, secrets, staffFlags } from './profile.ts';
import { DEFAULT_TERMS, terms } from './terms.ts';
import { warning } from './warnings.ts';

const answer = z.strictObject({ question: text(200), answer: text(500) });
export type Answer = z.output<typeof answer>;

const shareChoices = z.strictObject(
  optional({
    nickname: changeableTerms.shape.nickname,
    actionCode: changeableTerms.shape.actionCode,
    cardOverdraft: setCardOverdraft.input.omit({ account: true }),
  }),
);
export type ShareChoices = z.output<typeof shareChoices>;

export const openMembership = command('members.openMembership', {
  route: {
    at: 'POST ~/members',
    summary: 'Open a membership, with its primary share',
    permission: 'members.open',
    creates: true,
    refusals: [
      'duplicate_tax_id',
      'member_number_taken',
      'party_not_found',
      'role_not_allowed',
      'sanctions_hit',
      'party_blocked',
    ],
  },
  input: {
    ...partyChoice,
    type: membershipType.optional().describe('By default, individual or organization'),
    memberNumber: memberNumber
      .optional()
      .describe("A pending member's, a former member's, or one that staff chose"),
    branch: branch.optional().describe("By default the employee's, or 1"),
    ...optional({ ...preferences, ...staffFlags, ...descriptions, ...secrets }),
    names: z.array(newName).max(30).optional().describe('The other names on the primary share'),
    primaryShare: shareChoices.optional(),
    dueDiligence: z.array(answer).max(30).optional(),
    acknowledgeDuplicate,
    sanctionsReview,
  },
  output: member.extend({ primaryShare: accountNumber }),
});

export const membershipOpened = event('members.membership_opened', {
  version: 1,
  data: z.object({
    id,
    memberNumber,
    joinedOn: plainDate,
    branch: z.int().default(1),
    terms: terms.default(DEFAULT_TERMS),
  }),
});

const taxIdMatch = z.object({
  partyId: id,
  name: z.string(),
  memberNumber,
  accountNumber,
  role: nameRole,
  status: membershipStatus.describe("A primary name's membership's, or another name's account's"),
  closeoutReason: z.string().optional(),
  since: plainDate.optional().describe('When it was opened, if it still is'),
  deposits: money.optional().describe('In all the shares, or the one account, if above zero'),
  loans: money.optional().describe('The principal of all the loans, or the one, if above zero'),
  loanFlags: z.array(z.enum(['past_due', 'in_collections', 'charged_off'])).optional(),
  warnings: z.array(warning),
});
export type TaxIdMatch = z.output<typeof taxIdMatch>;

export const checkTaxId = command('members.checkTaxId', {
  route: {
    at: 'POST ~/tax-id-checks',
    summary: 'Find the names, open, closed or purged, that have a tax id',
    permission: 'members.review',
  },
  input: { taxId },
  output: page(taxIdMatch),
});

export const getDueDiligence = command('members.getDueDiligence', {
  route: {
    at: 'GET ~/members/{number}/due-diligence',
    summary: 'Read the questionnaire that was answered at opening',
    permission: 'members.review',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber },
  output: page(answer),
});

export const getAgreement = command('members.getAgreement', {
  route: {
    at: 'GET ~/members/{number}/agreement',
    summary: "Fill in the credit union's membership agreement, for printing",
    permission: 'members.review',
    downloadType: 'text/plain; charset=utf-8',
    refusals: ['member_not_found', 'account_not_found'],
  },
  input: {
    number: memberNumber,
    suffixes: z
      .string()
      .regex(/^\d\d?(,\d\d?){0,5}$/, 'must be one to six suffixes, as in 00,70')
      .optional()
      .describe('The primary share by default'),
  },
  output: download,
});
