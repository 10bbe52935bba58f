import { members } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { readNamesWith, type Name } from '../names/name-store.ts';
import { readParties } from '../parties/party-store.ts';
import type { MembersPlatform } from '../platform.ts';
import { nameToScreen } from './clearance.ts';

const FIRST_ID = '00000000-0000-0000-0000-000000000000';

export function sanctionsHandlers({ db, vault }: MembersPlatform): Handler[] {
  return [
    handle(members.listNamedParties, async ({ after = FIRST_ID, limit }, context) => {
      const rows = await db.read(context, (tx) =>
        tx.query<{ id: string; particulars: members.Particulars }>(sql`
          select id, particulars from parties
          where id > ${after}
            and exists (select from names where party_id = parties.id and status <> 'purged' offset 0)
          order by id limit ${limit}`),
      );
      return rows.map(({ id, particulars }) => ({ partyId: id, ...nameToScreen(particulars) }));
    }),

    handle(members.describeParties, ({ ids }, context) =>
      db.read(context, async (tx) => {
        const partyOf = await readParties(tx, vault, ids);
        const roles = new Map<string, Name[]>();
        for (const name of await readNamesWith(tx, ids)) {
          if (name.status === 'purged') continue;
          roles.set(name.partyId, [...(roles.get(name.partyId) ?? []), name]);
        }
        return ids.flatMap((id) => {
          const names = roles.get(id.toLowerCase());
          if (!names) return [];
          const party = partyOf(id);
          const { address, birthDate, taxId } = party;
          const accounts = names.map(({ member, suffix, role }) => {
            return { accountNumber: { member, suffix }, role };
          });
          const particulars = { accounts, address, birthDate, taxIdLast4: taxId?.slice(-4) };
          return { partyId: party.id, ...nameToScreen(party), ...particulars };
        });
      }),
    ),
  ];
}
