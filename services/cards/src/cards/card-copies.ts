/** Cards in Redis, so that stand-in can be reached while the database cannot. */
import { cards, deposits, Refusal } from '@estes/contracts';
import { handle, sql, type Cache, type Handler, type Platform } from '@estes/infra';
import type { CardRow } from './card.ts';

export type DigestedRow = CardRow & { readonly numberDigest: string };
export const DIGESTED = sql`number_digest, id, member, account_id, expiry`;

const MEMBERS_IN_PAGE = 500;

const nameOf = (digest: string): string => `cards:card:${digest}`;

export function writeCopies(
  cache: Cache,
  creditUnionId: string,
  rows: readonly DigestedRow[],
): Promise<boolean> {
  const copies = rows.map(({ numberDigest, id, member, accountId, expiry }) => {
    const value = JSON.stringify({ id, member, accountId, expiry });
    return [nameOf(numberDigest), { version: 1, value }] as const;
  });
  return cache.write(creditUnionId, new Map(copies));
}

export async function readCopies(
  cache: Cache,
  creditUnionId: string,
  digests: readonly string[],
): Promise<(CardRow | undefined)[]> {
  const copies = await cache.read(creditUnionId, digests.map(nameOf));
  return copies.map((copy) => copy && (JSON.parse(copy.value) as CardRow));
}

export function copyHandler({ db, cache, call }: Platform): Handler {
  return handle(cards.copyCards, async ({ afterMember }, context) => {
    const rows = await db.read(context, (tx) =>
      tx.query<DigestedRow>(sql`
        select ${DIGESTED} from cards where member in (
          select distinct member from cards where member > ${afterMember}
          order by member limit ${MEMBERS_IN_PAGE})
        order by member`),
    );
    if (!(await writeCopies(cache, context.creditUnionId, rows))) {
      throw new Refusal('unavailable', 'Redis is not answering.');
    }
    const members = [...new Set(rows.map(({ member }) => member))];
    // Reading a balance puts it into Redis if it was not there.
    await call(deposits.readAccounts, { members }, context);
    return { lastMember: members[MEMBERS_IN_PAGE - 1] };
  });
}
