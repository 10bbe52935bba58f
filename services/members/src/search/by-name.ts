/**
 * A search by name walks the keys that begin with one of its words, in their order, checks the
 * other words against each, and stops when the page is full.
 */
import { id, numberCursor, pageOf, readCursor } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import { BEST_ROLE_FIRST, inScope, NO_ID, type Asked, type Hit, type Hits } from './hits.ts';
import { nameKey } from './keys.ts';
import type { NameReading } from './reading.ts';

/** A word with this many keys is common, and they are counted no further. */
const COMMON = 2000;
const MAX_WORDS_COUNTED = 6;

const keyInCursor = z
  .base64url()
  .transform((encoded) => Buffer.from(encoded, 'base64url').toString())
  .refine((key) => /^name:[\p{L}\p{N}]+$/u.test(key));

/** Which word is being walked, then the last key, party and member that were given out. */
const place = z
  .string()
  .transform((cursor) => cursor.split('.'))
  .pipe(z.tuple([numberCursor, keyInCursor, id, numberCursor]));

/** Sorts after all that begin with the key. In SQL, `||` is not leakproof and would lose the index. */
const endOf = (key: string): string => `${key}\u{10FFFF}`;

/** The index of the first of the keys that the fewest names begin with. */
async function rarest(tx: Transaction, keys: readonly string[]): Promise<number> {
  if (keys.length === 1) return 0;
  const starts = keys.slice(0, MAX_WORDS_COUNTED);
  const row = await tx.first<{ at: number }>(sql`
    select (ordinality - 1)::integer as at
    from unnest(${starts}::text[], ${starts.map(endOf)}::text[]) with ordinality as word (low, high)
    order by (select count(*) from (
      select from search_keys where key >= low and key < high limit ${COMMON}) some_keys), at
    limit 1`);
  return row?.at ?? 0;
}

/** Words are only letters and digits, so none needs escaping. */
const patternsOf = (words: readonly string[]): string[] => words.map((word) => `% ${word}%`);

export async function findByName(
  tx: Transaction,
  { anywhere, surname, given }: NameReading,
  { scope, cursor, limit }: Asked,
): Promise<Hits> {
  const keys = [...anywhere, ...surname, ...given].map(nameKey).sort((a, b) => b.length - a.length);
  const from = readCursor(place, cursor) ?? ([await rarest(tx, keys), '', NO_ID, 0] as const);
  const [walked, afterKey, afterParty, afterMember] = from;
  const start = keys[walked];
  if (start === undefined) return { items: [], nextCursor: null };

  // One more party than the page needs, since the cursor's own may have nothing left to give.
  const hits = await tx.query<Hit & { key: string }>(sql`
    with matched as materialized (
      select key, party_id from search_keys k
      where key >= ${start} and key < ${endOf(start)} and previous < ${start}
        and (key, party_id) >= (${afterKey}, ${afterParty})
        and surname || given like all (${patternsOf(anywhere)})
        and surname like all (${patternsOf(surname)}) and given like all (${patternsOf(given)})
        and exists (select from names where party_id = k.party_id and ${inScope(scope)} offset 0)
      order by key, party_id limit ${limit + 2})
    select * from matched cross join lateral (
      select distinct on (member) member, role, status from names
      where party_id = matched.party_id and ${inScope(scope)}
      order by member, ${BEST_ROLE_FIRST}) named
    where (key, party_id, member) > (${afterKey}, ${afterParty}, ${afterMember})
    order by key, party_id, member limit ${limit + 1}`);
  return pageOf(hits, limit, ({ key, partyId, member }) =>
    [walked, Buffer.from(key).toString('base64url'), partyId, member].join('.'),
  );
}
