import type { MemberNumber, PlainDate } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import type { Changes } from '../gate/changes.ts';

/** Sequence numbers are drawn under the memberships' locks, so each account's are in order. */
export function writeJournal(tx: Transaction, journaled: Changes['journaled']): void {
  if (journaled.length === 0) return;
  const rows = journaled.map(({ entry, movements }) => ({
    id: entry.id,
    date: entry.businessDate,
    members: movements.map(({ member }) => member),
    accounts: movements.map(({ accountId }) => accountId),
    amounts: movements.length > 0 ? movements.map(({ amount }) => String(amount)) : ['0'],
  }));
  tx.send(sql`
    with numbered as materialized (
      select nextval('journal_sequence') as sequence, * from json_to_recordset(${JSON.stringify(rows)})
        as (id uuid, date date, members integer[], accounts uuid[], amounts bigint[]))
    insert into journal (sequence, line, entry_id, business_date, member, account_id, amount)
    select sequence, line, id, date, member, account_id, amount from numbered,
      unnest(members, accounts, amounts) with ordinality as _ (member, account_id, amount, line)`);
}

/** Removes the oldest entries dated `through` or earlier: whole ones, to about `limit` lines. */
export function takeFromJournal(
  tx: Transaction,
  { through, limit }: { through: PlainDate; limit: number },
): Promise<{ entryId: string; member: MemberNumber | null }[]> {
  return tx.query(sql`
    with taken as (
      delete from journal where business_date <= ${through} and sequence <= (
        select max(sequence) from (
          select sequence from journal where business_date <= ${through}
          order by sequence limit ${limit}) oldest)
      returning sequence, entry_id, member)
    select entry_id, member from taken order by sequence`);
}

export async function hasUnbooked(tx: Transaction, through: PlainDate): Promise<boolean> {
  const line = await tx.first(sql`select from journal where business_date <= ${through} limit 1`);
  return line !== undefined;
}
