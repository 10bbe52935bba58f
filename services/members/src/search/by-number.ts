/** Lists, and searches for exact keys. Both come in order of member number. */
import { id, numberCursor, pageOf, readCursor } from '@estes/contracts';
import { sql, type Sql, type Transaction, type Vault } from '@estes/infra';
import { z } from 'zod';
import {
  BEST_ROLE_FIRST,
  inScope,
  NO_ID,
  roleOf,
  type Asked,
  type Hit,
  type Hits,
} from './hits.ts';
import { taxIdKey } from './keys.ts';
import type { ExactReading } from './reading.ts';

const place = z
  .string()
  .transform((cursor) => cursor.split('.'))
  .pipe(z.tuple([numberCursor, id]));

async function pageFrom(tx: Transaction, names: Sql, { cursor, limit }: Asked): Promise<Hits> {
  const [member, partyId] = readCursor(place, cursor) ?? [0, NO_ID];
  const hits = await tx.query<Hit>(sql`
    select distinct on (member, party_id) member, party_id, role, status from (${names}) names
    where (member, party_id) > (${member}, ${partyId})
    order by member, party_id, ${BEST_ROLE_FIRST} limit ${limit + 1}`);
  return pageOf(hits, limit, (hit) => `${hit.member}.${hit.partyId}`);
}

export function listAll(tx: Transaction, asked: Asked): Promise<Hits> {
  const role = roleOf(asked.scope) ?? 'primary';
  const names = sql`select * from names where role = ${role} and ${inScope(asked.scope)}`;
  return pageFrom(tx, names, asked);
}

export function findExact(
  tx: Transaction,
  vault: Vault,
  { keys, members = [], formerNumber, taxId }: ExactReading,
  asked: Asked,
): Promise<Hits> {
  const whole = taxId ? taxIdKey(vault, tx.creditUnionId, taxId) : '';
  const role = roleOf(asked.scope) ?? 'primary';
  // `offset 0` keeps each lookup apart, so that the planner cannot walk the names in order instead.
  const names = sql`
    select named.* from search_keys k cross join lateral (
      select * from names
      where party_id = k.party_id and ${inScope(asked.scope, sql`k.key = ${whole}`)} offset 0) named
    where k.key = any (${[...keys, whole]})
    union all
    select named.* from unnest(${members}::integer[] ||
        array(select member from memberships where former_number = ${formerNumber})) as number
      cross join lateral (
        select * from names
        where member = number and role = ${role} and ${inScope(asked.scope)} offset 0) named`;
  return pageFrom(tx, names, asked);
}
