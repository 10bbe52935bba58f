import { deposits, type Input, type Output } from '@estes/contracts';
import { outboxHead, sql, type Sql, type Transaction } from '@estes/infra';

/** Every entry that has left the after-hours journal or never entered it, with its fingerprint. */
export const BOOKED = sql`(
  select id, business_date, leg_amounts, ('x' || left(md5(concat_ws(' ',
    id, business_date, leg_ledger_accounts, leg_amounts)), 15))::bit(60)::bigint as fingerprint
  from entries e where not exists (select from journal where entry_id = e.id)) booked`;

const inGroups = (prefixes: readonly string[]): Sql =>
  sql`left(md5(id::text), ${prefixes[0]?.length ?? 0}) = any (${prefixes})`;

export async function digestEntries(
  tx: Transaction,
  { prefixes, length }: Input<typeof deposits.digestEntries>,
): Promise<Output<typeof deposits.digestEntries>> {
  const [position, groups] = await Promise.all([
    outboxHead(tx),
    tx.query<deposits.EntryGroup>(sql`
      select left(md5(id::text), ${length}) as prefix, count(*)::integer as entries,
        sum(fingerprint)::text as digest
      from ${BOOKED} where ${inGroups(prefixes)} group by 1`),
  ]);
  return { position, groups };
}

export async function markEntries(
  tx: Transaction,
  prefixes: readonly string[],
): Promise<Output<typeof deposits.markEntries>> {
  const [position, entries] = await Promise.all([
    outboxHead(tx),
    tx.query<deposits.EntryMark>(sql`
      select id, business_date, fingerprint::text,
        (select coalesce(sum(leg), 0)::bigint from unnest(leg_amounts) leg where leg > 0) as amount
      from ${BOOKED} where ${inGroups(prefixes)} order by business_date, id`),
  ]);
  return { position, entries };
}

export async function locateEvents(
  tx: Transaction,
  entryIds: readonly string[],
): Promise<Output<typeof deposits.locateEvents>> {
  const head = await outboxHead(tx);
  const [found, gone] = await Promise.all([
    tx.query<{ entryId: string; position: bigint }>(sql`
      select data ->> 'id' as entry_id, position from outbox
      where type = ${deposits.entryBooked.type} and data ->> 'id' = any (${entryIds})`),
    tx.query<{ position: bigint }>(sql`
      select generate_series(before + 1, least(position - 1, before + 100)) as position
      from (
        select position, lag(position, 1, 0) over (order by position) as before
        from (select position from outbox union all select ${head + 1}::bigint) kept) steps
      where position > before + 1 order by 1 limit 100`),
  ]);
  return {
    found: found.map(({ entryId, position }) => ({ entryId, position: Number(position) })),
    gone: gone.map(({ position }) => Number(position)),
  };
}
