import { z } from 'zod';
import { command } from '../messages/command.ts';
import { memberNumber } from '../values/account-number.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { suffix, typedDate } from './fields.ts';

export const warning = z.object({
  kind: z.enum([
    'deceased',
    'suspicious_activity',
    'charged_off',
    'address_changed',
    'new_member',
    'note',
  ]),
  text: z.string(),
  id: id.optional().describe('Of a note, which staff wrote and may remove'),
  suffix: suffix.optional().describe('Of a note about one account'),
  through: plainDate.optional().describe('The last day on which it is shown'),
});
export type Warning = z.output<typeof warning>;

export const addWarning = command('members.addWarning', {
  route: {
    at: 'POST ~/members/{number}/warnings',
    summary: 'Write a warning about a member or one of their accounts',
    permission: 'members.maintain',
    creates: true,
    refusals: ['member_not_found', 'account_not_found', 'too_many_warnings'],
  },
  input: {
    number: memberNumber,
    text: text(200),
    suffix: suffix.optional(),
    through: typedDate.optional().describe('Without it, the warning stands until it is removed'),
  },
  output: warning,
});

export const removeWarning = command('members.removeWarning', {
  route: {
    at: 'DELETE ~/members/{number}/warnings/{id}',
    summary: 'Remove a warning',
    permission: 'members.maintain',
    refusals: ['member_not_found', 'warning_not_found', 'override_required'],
  },
  input: { number: memberNumber, id },
  output: warning,
});
