/** A name is a party's role on an account. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { acknowledgeDuplicate, sanctionsReview } from './fields.ts';
import { membershipStatus } from './members.ts';
import { party, partyChoice } from './parties.ts';

export const secondaryRole = z.enum([
  'joint',
  'co_maker',
  'guarantor',
  'beneficiary',
  'authorized_signer',
  'custodian',
  'guardian',
  'power_of_attorney',
  'officer',
  'conservator',
  'personal_representative',
  'representative_payee',
  'trustee',
  'doing_business_as',
  'open_end_joint',
  'open_end_beneficiary',
  'beneficial_owner',
  'controller',
]);
export type SecondaryRole = z.output<typeof secondaryRole>;

export const nameRole = z.enum(['primary', ...secondaryRole.options]);
export type NameRole = z.output<typeof nameRole>;

export const ownership = z.enum([
  'individual',
  'joint_owner',
  'trust',
  'joint_member',
  'on_behalf_of',
  'organization',
  'escrow',
  'guarantor',
  'co_maker',
  'tenants_in_common',
]);
export type Ownership = z.output<typeof ownership>;

const percent = z
  .string()
  .regex(/^(100(\.00?)?|\d\d?(\.\d\d?)?)$/, 'must be a percentage such as "33.33"')
  .describe("A beneficiary's or a beneficial owner's share");

export const newName = z.strictObject({
  role: secondaryRole,
  percent: percent.optional(),
  ...partyChoice,
});
export type NewName = z.output<typeof newName>;

const name = z.object({
  id,
  accountNumber,
  role: nameRole,
  percent: percent.optional(),
  addedOn: plainDate,
  status: membershipStatus.describe("A primary name's membership's, or another name's account's"),
});
export type NameView = z.output<typeof name>;

const namedParty = name.extend({ party });
export type NamedParty = z.output<typeof namedParty>;

const title = z.object({ accountNumber, ownership, names: z.array(namedParty) });
export type Title = z.output<typeof title>;

export const getParty = command('members.getParty', {
  route: {
    at: 'GET ~/parties/{id}',
    summary: 'Read a person or an organization, with its roles on accounts',
    permission: 'members.read',
    refusals: ['party_not_found'],
  },
  input: { id },
  output: party.extend({ names: z.array(name) }),
});

export const listNames = command('members.listNames', {
  route: {
    at: 'GET ~/members/{number}/names',
    summary: "List the names on all of a member's accounts",
    permission: 'members.read',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber },
  output: page(namedParty),
});

export const getTitle = command('members.getTitle', {
  route: {
    at: 'GET ~/accounts/{account}/ownership',
    summary: 'Read how an account is owned, and the names on it',
    permission: 'members.read',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber },
  output: title,
});

export const setOwnership = command('members.setOwnership', {
  route: {
    at: 'PUT ~/accounts/{account}/ownership',
    summary: "Set an account's ownership type",
    permission: 'names.maintain',
    refusals: ['account_not_found', 'role_not_allowed'],
  },
  input: { account: accountNumber, ownership },
  output: title,
});

export const addName = command('members.addName', {
  route: {
    at: 'POST ~/accounts/{account}/names',
    summary: 'Give a person or an organization a role on an account',
    permission: 'names.maintain',
    creates: true,
    refusals: [
      'account_not_found',
      'party_not_found',
      'duplicate_tax_id',
      'role_not_allowed',
      'sanctions_hit',
      'party_blocked',
    ],
  },
  input: { account: accountNumber, ...newName.shape, acknowledgeDuplicate, sanctionsReview },
  output: namedParty,
});

export const removeName = command('members.removeName', {
  route: {
    at: 'DELETE ~/accounts/{account}/names/{id}',
    summary: 'Take a name off an account',
    permission: 'names.maintain',
    refusals: ['account_not_found', 'name_not_found', 'role_not_allowed'],
  },
  input: { account: accountNumber, id },
  output: title,
});
