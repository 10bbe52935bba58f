import { z } from 'zod';
import { command } from '../messages/command.ts';
import { memberNumber } from '../values/account-number.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';

export const MAX_OWNERS_AT_ONCE = 1000;

/** The `use` of the keyed hash of a tax id by which services tell that two records are one person. */
export const PERSON_KEY = 'person';

const owner = z.object({
  partyId: id,
  name: z.string(),
  taxIdLast4: z.string().optional(),
  mailTo: z.array(z.string()).optional().describe('The address on `mailedOn`, line by line'),
  key: z.string().describe('The same for parties that share a tax id'),
});
export type Owner = z.output<typeof owner>;

/** The primary and joint owners of these memberships' accounts, and the parties with these ids. */
export const findOwners = command('members.findOwners', {
  input: {
    members: z.array(memberNumber).max(MAX_OWNERS_AT_ONCE),
    partyIds: z.array(id).max(MAX_OWNERS_AT_ONCE),
    mailedOn: plainDate.optional(),
  },
  output: z.object({
    parties: z.array(owner),
    /** A primary owner has no suffix, since every account of the membership is theirs. */
    names: z.array(z.object({ member: z.int(), suffix: z.int().nullable(), partyId: id })),
  }),
});
