import { z } from 'zod';
import { command } from '../messages/command.ts';
import { plainDate } from '../values/plain-date.ts';
import { accountKind } from './products.ts';

export const MAX_MEMBERS_LOOKED_UP = 1000;

const listing = z.object({
  member: z.int(),
  deceased: z.boolean(),
  /** Shares and loans, lowest suffix first. */
  accounts: z.array(
    z.object({
      suffix: z.int(),
      kind: z.enum([...accountKind.options, 'loan']),
      open: z.boolean(),
      openedOn: plainDate.optional(),
    }),
  ),
});
export type Listing = z.output<typeof listing>;

/** Which accounts these members have, without their figures. One who does not exist is left out. */
export const lookUpMembers = command('deposits.lookUpMembers', {
  input: { members: z.array(z.int()).max(MAX_MEMBERS_LOOKED_UP) },
  output: z.array(listing),
});
