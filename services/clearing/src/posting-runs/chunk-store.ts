import { deposits, type clearing, type PlainDate } from '@estes/contracts';
import { rowsOf, sql, type Sql, type Transaction } from '@estes/infra';
import type { Item } from '../generated/client.ts';
import { accountOf } from '../items/item-store.ts';

export interface Selection {
  /** Every posted file, when there is none. */
  readonly fileId?: string;
  /** The latest settlement date to post. With none, a run only finishes what an earlier one sent. */
  readonly through: PlainDate | null;
}

/** The due items of one direction between two places in a file. */
export interface Chunk {
  readonly fileId: string;
  readonly kind: clearing.FileKind;
  readonly direction: deposits.Item['direction'];
  readonly first: number;
  readonly last: number;
  readonly size: number;
}

export interface SentItem extends deposits.Item {
  readonly position: number;
}

const isDue = (through: PlainDate | null): Sql =>
  sql`outcome = 'waiting' and (sent or settlement_date <= ${through})`;

/** Credits come first, so that a paycheck covers the bill that came with it. */
export function planChunks(tx: Transaction, { fileId, through }: Selection): Promise<Chunk[]> {
  return tx.query(sql`
    select file_id, kind, direction,
      min(position) as first, max(position) as last, count(*)::integer as size
    from (
      select file_id, kind, direction, position,
        row_number() over (partition by file_id, direction order by position) - 1 as place
      from files join items on file_id = files.id
      where status = 'posted' and waiting > 0 and not withdrawn and ${isDue(through)}
        ${fileId ? sql`and files.id = ${fileId}` : sql``}) due
    group by file_id, kind, direction, place / ${deposits.MAX_ITEMS_AT_ONCE}
    order by direction = 'debit', file_id, first`);
}

/** Gives the chunk's items, in the file's order. */
export async function markSent(
  tx: Transaction,
  { fileId, direction, first, last }: Chunk,
  through: PlainDate | null,
): Promise<SentItem[]> {
  const rows = await tx.query<
    Omit<SentItem, 'account' | 'originatorId'> & Pick<Item, 'member' | 'suffix' | 'originatorId'>
  >(sql`
    update items set sent = true
    where file_id = ${fileId} and position between ${first} and ${last}
      and direction = ${direction} and ${isDue(through)}
    returning position, id, member, suffix, direction, amount, description, reference,
      originator_id,      settlement_date as effective_date`);
  return rows
    .sort((a, b) => a.position - b.position)
    .map(({ member, suffix, originatorId, ...item }) => ({
      ...item,
      originatorId: originatorId ?? undefined,
      account: accountOf({ member, suffix }),
    }));
}

export function recordOutcomes(
  tx: Transaction,
  { fileId, first, last }: Chunk,
  outcomes: readonly (deposits.ItemOutcome & { position: number | undefined })[],
): void {
  const rows = outcomes.map(({ position, businessDate, suspended: reason, shortfall }) => {
    return { position, businessDate, outcome: reason ? 'suspended' : 'posted', reason, shortfall };
  });
  // Balancing knows better than `deposits` why it sent an item with no account.
  tx.send(sql`
    with recorded as (
      update items set outcome = told.outcome, reason = coalesce(items.reason, told.reason),
        business_date = told.business_date, shortfall = told.shortfall
      from ${rowsOf('items', rows)} told
      where items.file_id = ${fileId} and items.position between ${first} and ${last}
        and items.position = told.position and items.outcome = 'waiting'
      returning 1)
    update files set waiting = waiting - (select count(*) from recorded) where id = ${fileId}`);
}
