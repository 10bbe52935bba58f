import type { members, PlainDate } from '@estes/contracts';
import { nameOf } from './party.ts';

export function mailTo(party: members.NewParty, today: PlainDate): members.Address | undefined {
  if (party.alternateAddress) {
    const { from, through, ...away } = party.alternateAddress;
    if (from <= today && today <= through) return away;
  }
  return party.mailingAddress ?? party.address;
}

export function addressLines(address: Partial<members.Address> | undefined): string[] {
  if (!address) return [];
  const { line1, line2, city = '', state = '', postalCode = '' } = address;
  return [line1, line2, `${city}, ${state} ${postalCode}`].filter((line) => line !== undefined);
}

/** Each override takes the place of one part of the primary's name and address, and no more. */
export function taxAddressee(
  primary: members.NewParty,
  { name = nameOf(primary), name2, ...overrides }: members.Profile['taxReporting'] = {},
): string[] {
  const address = { ...(primary.mailingAddress ?? primary.address), ...overrides };
  return [name, ...(name2 ? [name2] : []), ...addressLines(address)];
}
