/** What `compliance` needs of members' names, to screen them against the SDN list. */
import { z } from 'zod';
import { nameToScreen } from '../compliance/screenings.ts';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { accountNumber } from '../values/account-number.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { address } from './fields.ts';
import { nameRole } from './names.ts';

export const MAX_PARTIES_AT_ONCE = 1000;

/** What a reviewer needs to tell a party from an entry on the list. */
export const namedOnAccounts = z.object({
  partyId: id,
  ...nameToScreen.shape,
  accounts: z.array(z.object({ accountNumber, role: nameRole })),
  address: address.optional(),
  birthDate: plainDate.optional(),
  taxIdLast4: z.string().optional(),
});
export type NamedOnAccounts = z.output<typeof namedOnAccounts>;

/** The parties that have a role on an open or a closed account, in the order of their ids. */
export const listNamedParties = command('members.listNamedParties', {
  input: { after: id.optional(), limit: z.int().min(1).max(MAX_PARTIES_AT_ONCE) },
  output: z.array(nameToScreen.extend({ partyId: id })),
});

/** Leaves out those that are no longer on file. */
export const describeParties = command('members.describeParties', {
  input: { ids: z.array(id).max(MAX_PARTIES_AT_ONCE) },
  output: z.array(namedOnAccounts),
});

/** A name was stored on the strength of that screening. */
export const nameScreened = event('members.name_screened', {
  version: 1,
  data: z.object({ partyId: id, screeningId: id }),
});

/** Names were stored with no screening: by an import, or while `compliance` was not answering. */
export const namesUnscreened = event('members.names_unscreened', {
  version: 1,
  data: z.object({}),
});
