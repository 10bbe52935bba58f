import { members, type Output } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { addressLines, mailTo } from '../parties/addresses.ts';
import { readParties } from '../parties/party-store.ts';
import { viewOf } from '../parties/party.ts';
import type { MembersPlatform } from '../platform.ts';

type Name = Output<typeof members.findOwners>['names'][number];

export function ownersHandler({ db, vault }: MembersPlatform): Handler {
  return handle(members.findOwners, (wanted, context) =>
    db.read(
      context,
      async (tx) => {
        const [names, onFile] = await Promise.all([
          tx.query<Name>(sql`
            select member, case when role = 'joint' then suffix end as suffix, party_id from names
            where member = any (${wanted.members})
              and (role = 'primary' or role = 'joint' and status <> 'purged')`),
          tx.query<{ partyId: string }>(sql`
            select id as party_id from parties where id = any (${wanted.partyIds})`),
        ]);
        const ids = [...new Set([...names, ...onFile].map(({ partyId }) => partyId))];
        const partyOf = await readParties(tx, vault, ids);
        const parties = ids.map((partyId) => {
          const party = partyOf(partyId);
          const { name, taxIdLast4 } = viewOf(party);
          const key = vault.digest(members.PERSON_KEY, tx.creditUnionId, party.taxId ?? partyId);
          const address = wanted.mailedOn && mailTo(party, wanted.mailedOn);
          return { partyId, name, taxIdLast4, key, mailTo: address && addressLines(address) };
        });
        return { parties, names };
      },
      'snapshot',
    ),
  );
}
