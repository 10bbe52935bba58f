import type { AccountNumber, clearing } from '@estes/contracts';
import { insertInto, newId, sql, type Transaction } from '@estes/infra';
import type { Item } from '../generated/client.ts';

export type Totals = clearing.FileReport['totals'];

const DISCARDED_AT_ONCE = 50_000;

export function accountOf({
  member,
  suffix,
}: Pick<Item, 'member' | 'suffix'>): AccountNumber | undefined {
  return member === null || suffix === null ? undefined : { member, suffix };
}

/** Withdrawal is recorded once, on the file, rather than on each of its items. */
export function shownOutcome(
  stored: clearing.ItemOutcome,
  file: { withdrawn: boolean },
): clearing.ItemOutcome {
  return stored === 'waiting' && file.withdrawn ? 'withdrawn' : stored;
}

export function addItems(
  tx: Transaction,
  fileId: string,
  items: readonly clearing.BalancedItem[],
): void {
  if (items.length === 0) return;
  const rows = items.map(({ accountNumber, ...item }) => {
    return { fileId, id: newId(), ...item, ...accountNumber };
  });
  tx.send(sql`${insertInto('items', rows)} on conflict do nothing`);
}

/** Says whether it found any. */
export async function discardSomeItems(tx: Transaction, fileId: string): Promise<boolean> {
  const found = await tx.first(sql`
    with discarded as (
      delete from items where ctid = any (array(
        select ctid from items where file_id = ${fileId} limit ${DISCARDED_AT_ONCE}))
      returning 1)
    select from discarded limit 1`);
  return found !== undefined;
}

export function readTotals(tx: Transaction, fileId: string): Promise<Totals> {
  return tx.query(sql`
    select settlement_date, outcome, count(*)::integer as item_count,
      coalesce(sum(amount) filter (where direction = 'debit'), 0)::bigint as debit,
      coalesce(sum(amount) filter (where direction = 'credit'), 0)::bigint as credit
    from items where file_id = ${fileId}
    group by settlement_date, outcome order by settlement_date, outcome`);
}

/** How many items have that outcome, or how many there are in all. */
export function countOf(totals: Totals, outcome?: clearing.ItemOutcome): number {
  const counted = totals.filter((total) => !outcome || total.outcome === outcome);
  return counted.reduce((sum, { itemCount }) => sum + itemCount, 0);
}
