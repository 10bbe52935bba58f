import { z } from 'zod';
import { command } from '../messages/command.ts';
import { memberNumber } from '../values/account-number.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { address, branch, clearable, email, optional } from './fields.ts';
import { party } from './parties.ts';
import { descriptions, preferences, secretKind, secrets, staffFlags } from './profile.ts';
import { warning } from './warnings.ts';

export const membershipType = z.enum(['individual', 'on_behalf_of', 'trust', 'organization']);
export type MembershipType = z.output<typeof membershipType>;

export const membershipStatus = z
  .enum(['open', 'closed', 'purged'])
  .describe('Closed when all its accounts are, and purged when it has none');
export type MembershipStatus = z.output<typeof membershipStatus>;

export const activityKind = z.enum(['staff', 'selfService', 'voice', 'card', 'ach']);
export type ActivityKind = z.output<typeof activityKind>;

/** A membership, with the particulars of its primary name. */
export const member = z.object({
  ...party.shape,
  id,
  memberNumber,
  partyId: id,
  type: membershipType,
  status: membershipStatus,
  branch,
  joinedOn: plainDate,
  closedOn: plainDate.optional(),
  closeoutReason: z.string().optional(),
  ...preferences,
  ...optional({ ...descriptions, ...staffFlags }),
  mailTo: address.optional().describe('The address that takes the mail today'),
  taxAddressee: z.array(z.string()).describe('The name and address for tax forms, line by line'),
  secrets: z.array(secretKind).describe('Those that the member can be asked for'),
  lastActivity: z.partialRecord(activityKind, plainDate),
  warnings: z.array(warning).optional().describe('For staff only'),
});
export type Member = z.output<typeof member>;

export const getMember = command('members.getMember', {
  route: {
    at: 'GET ~/members/{number}',
    summary: 'Read a member, with their preferences and warnings',
    permission: 'members.read',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber },
  output: member,
});

export const updateMember = command('members.updateMember', {
  route: {
    at: 'PATCH ~/members/{number}',
    summary: "Change a member's preferences, flags, secrets or e-mail address",
    permission: 'members.maintain',
    refusals: ['member_not_found', 'role_not_allowed', 'override_required'],
  },
  input: {
    number: memberNumber,
    ...optional({ branch, ...preferences, ...staffFlags }),
    ...clearable({ email, ...descriptions, ...secrets }),
  },
  output: member,
});

export const verifyMember = command('members.verifyMember', {
  route: {
    at: 'POST ~/members/{number}/verifications',
    summary: "Check a caller's secret answer, mother's maiden name or voice PIN",
    permission: 'members.verify',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber, secret: secretKind, value: text(60) },
  output: z.object({
    verified: z.boolean(),
    reason: z.enum(['wrong', 'locked', 'not_set', 'not_admitted']).optional(),
  }),
});

/** Which of these members have chosen to keep their balances out of the positive file. */
export const listPositiveFileExclusions = command('members.listPositiveFileExclusions', {
  input: { members: z.array(memberNumber).max(1000) },
  output: z.array(memberNumber),
});
