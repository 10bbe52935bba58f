import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { DEFAULT_TERMS, terms } from './terms.ts';

const address = z.strictObject({
  line1: text(80),
  line2: text(80).optional(),
  city: text(60),
  state: z
    .string()
    .regex(/^[A-Za-z]{2}$/, 'must be a two-letter postal abbreviation')
    .toUpperCase(),
  postalCode: z.string().regex(/^\d{5}(-?\d{4})?$/, 'must be a ZIP code of five or nine digits'),
});

const taxId = z
  .string()
  .regex(/^(\d{3}[- ]?\d{2}[- ]?\d{4}|\d{2}-\d{7})$/, 'must be nine digits, as in 555-44-5544');

const member = z.object({
  id,
  memberNumber,
  firstName: z.string(),
  lastName: z.string(),
  taxIdLast4: z.string(),
  birthDate: plainDate,
  address,
  joinedOn: plainDate,
});
export type Member = z.output<typeof member>;

export const openMembership = command('members.openMembership', {
  route: {
    at: 'POST ~/members',
    summary: 'Open a membership, with its primary share (suffix 00)',
    permission: 'members.open',
    creates: true,
  },
  input: { firstName: text(60), lastName: text(60), taxId, birthDate: plainDate, address },
  output: member.extend({ primaryShare: accountNumber }),
});

export const listMembers = command('members.listMembers', {
  route: { at: 'GET ~/members', summary: 'List or search members', permission: 'members.read' },
  input: {
    search: z
      .union([z.literal(''), text(120)])
      .optional()
      .describe('The beginnings of names in any order, a member or account number, or a tax id'),
    ...paging,
  },
  output: page(member),
});

export const getMember = command('members.getMember', {
  route: {
    at: 'GET ~/members/{number}',
    summary: 'Read a member',
    permission: 'members.read',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber },
  output: member,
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
