import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { text } from '../values/text.ts';
import { member } from './members.ts';
import { nameRole } from './names.ts';

const scope = z.enum(['open', 'include_closed', 'primary', 'joint', 'co_maker', 'lookup_key']);
export type SearchScope = z.output<typeof scope>;

const query = {
  search: z
    .union([z.literal(''), text(254)])
    .optional()
    .describe('Names or their beginnings, an e-mail address, or any number that a member has'),
  scope: scope.default('open'),
  ...paging,
};

/** A name that was found, and the membership that it is on. */
const found = member
  .pick({
    id: true,
    memberNumber: true,
    status: true,
    joinedOn: true,
    name: true,
    firstName: true,
    lastName: true,
    organizationName: true,
    taxIdLast4: true,
    birthDate: true,
    address: true,
    homePhone: true,
  })
  .extend({ role: nameRole, dormant: z.boolean().describe("All the member's open accounts are") });
export type Found = z.output<typeof found>;

export const listMembers = command('members.listMembers', {
  route: { at: 'GET ~/members', summary: 'List or search members', permission: 'members.read' },
  input: query,
  output: page(found),
});

export const searchMembers = command('members.searchMembers', {
  route: {
    at: 'POST ~/member-searches',
    summary: 'Search members, keeping a tax id or a card number out of the URL',
    permission: 'members.read',
  },
  input: query,
  output: page(found),
});
