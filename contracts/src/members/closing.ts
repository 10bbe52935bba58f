import { z } from 'zod';
import { command } from '../messages/command.ts';
import { memberNumber } from '../values/account-number.ts';

export const purgeMember = command('members.purgeMember', {
  route: {
    at: 'POST ~/members/{number}/purge',
    summary: 'Erase the names and settings of a member whose accounts have all been purged',
    permission: 'accounts.purge',
    refusals: ['member_not_found', 'member_has_accounts'],
  },
  input: {
    number: memberNumber,
    confirm: z.literal(true, 'must be true, since a purge cannot be undone'),
  },
  output: z.object({ memberNumber, status: z.literal('name_purged') }),
});
