import {
  deposits,
  Refusal,
  type AccountNumber,
  type Cents,
  type clearing,
  type PlainDate,
} from '@estes/contracts';
import { insertInto, rowsOf, sql, type Sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import { itemIdOf } from '../ids.ts';

export type Totals = clearing.FileReport['totals'];

export interface ItemRow {
  readonly fileId: string;
  readonly position: number;
  readonly direction: 'credit' | 'debit';
  readonly amount: Cents;
  readonly settlementDate: PlainDate;
  readonly member: number | null;
  readonly suffix: number | null;
  readonly description: string;
  readonly reference: string;
  readonly originatorId: string | null;
  readonly draftNumber: bigint | null;
  readonly returnCode: string | null;
  readonly terms: object | null;
  readonly outcome: Exclude<clearing.ItemOutcome, 'withdrawn'>;
  readonly reason: clearing.Item['reason'];
  readonly run: number | null;
  readonly businessDate: PlainDate | null;
  readonly shortfall: Cents | null;
  readonly parts: string[] | null;
}

const DISCARDED_AT_ONCE = 50_000;

export function accountOf({
  member,
  suffix,
}: Pick<ItemRow, 'member' | 'suffix'>): AccountNumber | undefined {
  return member === null || suffix === null ? undefined : { member, suffix };
}

/** Its own, and those that it has brought about. */
export const entriesOf = (item: Pick<ItemRow, 'fileId' | 'position' | 'parts'>): string[] => [
  itemIdOf(item.fileId, item.position),
  ...(item.parts ?? []),
];

/** Withdrawal is recorded once, on the file, rather than on each of its items. */
function shownOutcome({ withdrawn }: { withdrawn: boolean }): Sql {
  return sql`case when ${withdrawn} and outcome in ('waiting', 'held') then 'withdrawn' else outcome end`;
}

export function viewOf(row: ItemRow, file: { withdrawn: boolean }): clearing.Item {
  const { fileId, position, direction, amount, settlementDate, description, reference } = row;
  const { reason, returnCode, run, businessDate, shortfall } = row;
  const unposted = row.outcome === 'waiting' || row.outcome === 'held';
  return {
    ...{ id: itemIdOf(fileId, position), fileId, position, direction, amount, settlementDate },
    ...{ description, reference, reason, returnCode, run, businessDate, shortfall },
    outcome: unposted && file.withdrawn ? 'withdrawn' : row.outcome,
    accountNumber: accountOf(row) ?? null,
    draftNumber: row.draftNumber === null ? null : Number(row.draftNumber),
    terms: row.terms && deposits.itemTerms.parse(row.terms),
  };
}

/** In the file's order. */
export function readItems(
  tx: Transaction,
  file: { id: string; withdrawn: boolean },
  { after, outcomes, limit }: { after: number; outcomes?: clearing.ItemOutcome[]; limit: number },
): Promise<ItemRow[]> {
  const wanted = outcomes ? sql`and ${shownOutcome(file)} = any (${outcomes})` : sql``;
  return tx.query(sql`
    select * from items where file_id = ${file.id} and position > ${after} ${wanted}
    order by position limit ${limit}`);
}

export async function readItem(
  tx: Transaction,
  fileId: string,
  position: number,
): Promise<ItemRow> {
  const item = await tx.first<ItemRow>(sql`
    select * from items where file_id = ${fileId} and position = ${position}::bigint`);
  if (item) return item;
  throw new Refusal('item_not_found', `File ${fileId} has no item ${position}.`);
}

export function wrongOutcome({ position, outcome }: ItemRow, advice: string): Refusal {
  return new Refusal('wrong_item_outcome', `Item ${position} is ${outcome}. ${advice}`);
}

/** Every row names the same columns, so that all inserts are one prepared statement. */
function rowOf(fileId: string, item: clearing.BalancedItem): object {
  return {
    fileId,
    position: item.position,
    outcome: item.outcome,
    reason: item.reason,
    member: item.accountNumber?.member,
    suffix: item.accountNumber?.suffix,
    direction: item.direction,
    amount: item.amount,
    settlementDate: item.settlementDate,
    description: item.description,
    reference: item.reference,
    originatorId: item.originatorId,
    draftNumber: item.draftNumber,
    returnCode: item.returnCode,
    represented: item.represented,
    terms: item.terms && z.encode(deposits.itemTerms, item.terms),
  };
}

export function addItems(
  tx: Transaction,
  fileId: string,
  items: readonly clearing.BalancedItem[],
): void {
  if (items.length === 0) return;
  const rows = items.map((item) => rowOf(fileId, item));
  tx.send(sql`${insertInto('items', rows)} on conflict do nothing`);
}

/** Gives the positions of those that it replaced. Call it under the file's lock. */
export async function replaceItems(
  tx: Transaction,
  fileId: string,
  items: readonly clearing.BalancedItem[],
): Promise<number[]> {
  const rows = items.map((item) => rowOf(fileId, item));
  const replaced = await tx.query<{ position: number }>(sql`
    with replaced as (
      update items set (outcome, reason, member, suffix, settlement_date, description, reference,
        originator_id, draft_number, return_code, represented, terms) =
        (told.outcome, told.reason, told.member, told.suffix, told.settlement_date, told.description,
        told.reference, told.originator_id, told.draft_number, told.return_code, told.represented, told.terms)
      from ${rowsOf('items', rows)} told, items was
      where (items.file_id, items.position) = (${fileId}, told.position)
        and (was.file_id, was.position) = (${fileId}, told.position)
        and items.outcome in ('waiting', 'held')
        and items.position not in (select unnest(sent) from files where id = ${fileId})
        and (items.direction, items.amount) = (told.direction, told.amount)
      returning items.position, items.outcome as now, was.outcome as before),
    counted as (
      update files set (waiting, held) = (
        select waiting + count(*) filter (where now = 'waiting') - count(*) filter (where before = 'waiting'),
          held + count(*) filter (where now = 'held') - count(*) filter (where before = 'held')
        from replaced)
      where id = ${fileId})
    select position from replaced`);
  return replaced.map(({ position }) => position);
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

export const SUMS = sql`
  count(*)::integer as item_count,
  coalesce(sum(amount) filter (where direction = 'debit'), 0)::bigint as debit,
  coalesce(sum(amount) filter (where direction = 'credit'), 0)::bigint as credit`;

export function readTotals(
  tx: Transaction,
  file: { id: string; withdrawn: boolean },
): Promise<Totals> {
  return tx.query(sql`
    select settlement_date, ${shownOutcome(file)} as outcome, ${SUMS}
    from items where file_id = ${file.id} group by 1, 2 order by 1, 2`);
}

/** How many items have that outcome, or how many there are in all. */
export function countOf(totals: Totals, outcome?: clearing.ItemOutcome): number {
  const counted = totals.filter((total) => !outcome || total.outcome === outcome);
  return counted.reduce((sum, { itemCount }) => sum + itemCount, 0);
}
