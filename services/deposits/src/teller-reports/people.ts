import { members, type Context, type deposits, type Output } from '@estes/contracts';
import type { Platform } from '@estes/infra';
import { openConductor } from '../counter/conductors.ts';
import { membersOf, type Recorded } from '../counter/transaction-store.ts';
import type { People, Person } from './currency.ts';

type Name = Output<typeof members.findOwners>['names'][number];

/** Known by their tax id, which also finds them among the owners, or else by their document. */
function stranger(
  { vault }: Platform,
  { creditUnionId }: Context,
  nonMember: deposits.NonMember,
): Person {
  const { taxId, identification, ...particulars } = nonMember;
  const { number, ...document } = identification;
  const bare = number.replace(/[\s-]/g, '').toUpperCase();
  return {
    key: vault.digest(members.PERSON_KEY, creditUnionId, taxId ?? `${document.kind} ${bare}`),
    ...particulars,
    taxIdLast4: taxId?.slice(-4),
    identification: { ...document, last4: bare.slice(-4) },
  };
}

/** Everybody whom these transactions were by or for, as their accounts are owned now. */
export async function readPeople(
  platform: Platform,
  context: Context,
  transactions: readonly Recorded[],
): Promise<People> {
  const conductors = new Map<string, deposits.Conductor>();
  for (const { entry, slip } of transactions) {
    const sealed = slip?.sealedConductor;
    if (sealed) conductors.set(entry.id, openConductor(platform.vault, context, sealed));
  }
  const numbers = [...new Set(transactions.flatMap(membersOf))];
  const partyIds = [...new Set([...conductors.values()].flatMap(({ partyId }) => partyId ?? []))];

  const parties = new Map<string, Person>();
  const names = new Map<number, Name[]>();
  while (numbers.length > 0 || partyIds.length > 0) {
    const most = members.MAX_OWNERS_AT_ONCE;
    const some = { members: numbers.splice(0, most), partyIds: partyIds.splice(0, most) };
    const found = await platform.call(members.findOwners, some, context);
    for (const party of found.parties) parties.set(party.partyId, party);
    for (const name of found.names)
      names.set(name.member, [...(names.get(name.member) ?? []), name]);
  }

  const party = (partyId: string): Person =>
    parties.get(partyId) ?? { key: partyId, partyId, name: 'No longer on file' };
  return {
    ownersOf: ({ member, suffix }) =>
      (names.get(member) ?? [])
        .filter((name) => name.suffix === null || name.suffix === suffix)
        .map(({ partyId }) => party(partyId)),
    conductorOf({ entry }) {
      const { partyId, nonMember } = conductors.get(entry.id) ?? {};
      if (nonMember) return stranger(platform, context, nonMember);
      return partyId ? party(partyId) : undefined;
    },
  };
}
