/** Member numbers before there is a member: counters, check digits and reservations. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { MAX_MEMBER_NUMBER, memberNumber } from '../values/account-number.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { branch, clearable, optional } from './fields.ts';

export const checkMemberNumber = command('members.checkMemberNumber', {
  route: {
    at: 'GET ~/member-numbers',
    summary: "Compute a number's check digit, and say whether the number is free",
    permission: 'members.open',
  },
  input: { base: z.coerce.number<number>().int().min(1).max(MAX_MEMBER_NUMBER) },
  output: z.object({ memberNumber, free: z.boolean() }),
});

const counter = z.object({
  branch,
  next: z.int().min(1).max(MAX_MEMBER_NUMBER).describe('Without its check digit'),
});

export const listCounters = command('members.listCounters', {
  route: {
    at: 'GET ~/member-counters',
    summary: 'List the next member number of each branch that counts its own',
    permission: 'members.review',
  },
  input: {},
  output: page(counter),
});

export const setCounter = command('members.setCounter', {
  route: {
    at: 'PUT ~/member-counters',
    summary: "Set a branch's next member number",
    permission: 'members.configure',
  },
  input: counter.shape,
  output: counter,
});

const pendingFields = {
  firstName: text(60),
  lastName: text(60),
  organizationName: text(120),
  memo: text(30),
  dealer: text(60).describe('The indirect dealer who sent them'),
};

const pendingMember = z.object({
  id,
  memberNumber,
  branch,
  reservedOn: plainDate,
  ...optional(pendingFields),
});
export type PendingMember = z.output<typeof pendingMember>;

export const addPendingMember = command('members.addPendingMember', {
  route: {
    at: 'POST ~/pending-members',
    summary: 'Reserve a member number for someone who has yet to join',
    permission: 'members.open',
    creates: true,
    refusals: ['member_number_taken'],
  },
  input: optional({ ...pendingFields, branch, memberNumber }),
  output: pendingMember,
});

export const listPendingMembers = command('members.listPendingMembers', {
  route: {
    at: 'GET ~/pending-members',
    summary: 'List pending members',
    permission: 'members.open',
  },
  input: paging,
  output: page(pendingMember),
});

export const updatePendingMember = command('members.updatePendingMember', {
  route: {
    at: 'PATCH ~/pending-members/{id}',
    summary: 'Change a pending member',
    permission: 'members.open',
    refusals: ['member_not_found'],
  },
  input: { id, ...clearable(pendingFields) },
  output: pendingMember,
});

export const removePendingMember = command('members.removePendingMember', {
  route: {
    at: 'DELETE ~/pending-members/{id}',
    summary: 'Remove a pending member who will not join',
    permission: 'members.open',
    refusals: ['member_not_found'],
  },
  input: { id },
  output: pendingMember,
});
