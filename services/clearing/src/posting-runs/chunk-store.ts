import { deposits, type clearing, type PlainDate } from '@estes/contracts';
import { sql, type Sql, type Transaction } from '@estes/infra';
import { FORMATS } from '../formats.ts';
import { SUMS, type ItemRow } from '../items/item-store.ts';

/** Whatever it says, a run also finishes the items of those files that an earlier one sent. */
export interface Selection {
  /** Every posted file, when there are none. */
  readonly fileIds?: readonly string[];
  readonly kinds?: readonly clearing.FileKind[];
  /** The earliest and the latest settlement date to post. */
  readonly from?: PlainDate;
  readonly through?: PlainDate;
  /** ACH credits may post before they settle. A debit never does. */
  readonly creditsThrough?: PlainDate;
}

/** Items of one file and direction, in the order in which they post. */
export interface Chunk {
  readonly fileId: string;
  readonly positions: readonly number[];
  /** A large run's credits take two lanes side by side, with each member in only one. */
  readonly lane: 'even' | 'odd' | 'single';
}

const MAX_IN_SINGLE_LANE = 4 * deposits.MAX_ITEMS_AT_ONCE;

export type SentItem = Omit<ItemRow, 'outcome' | 'run' | 'businessDate' | 'shortfall' | 'parts'>;

function isDue({ from, through, creditsThrough }: Selection): Sql {
  return sql`outcome = 'waiting' and (
    settlement_date >= ${from ?? '-infinity'}::date and (settlement_date <= ${through}
      or kind = 'ach' and direction = 'credit' and settlement_date <= ${creditsThrough})
    or position = any (sent))`;
}

/**
 * Credits come first, so that a paycheck covers the bill that came with it. Then come drafts, by
 * number, and then other debits as they were received. Size never matters. That order holds for
 * each member, whose items are kept together so that a chunk locks and reads few memberships.
 */
export function planChunks(tx: Transaction, selection: Selection): Promise<Chunk[]> {
  const { fileIds, kinds } = selection;
  const byNumber = Object.entries(FORMATS).flatMap(([kind, format]) =>
    format.byNumber ? kind : [],
  );
  return tx.query(sql`
    with due as (
      select file_id, direction, position, member, draft_number,
        kind = any (${byNumber}) as numbered,
        case when direction = 'debit' or count(*) over () <= ${MAX_IN_SINGLE_LANE} then 'single'
          when member % 2 = 1 then 'odd' else 'even' end as lane
      from files, lateral (select * from items where file_id = files.id offset 0) item
      where status = 'posted' and waiting > 0 and not withdrawn and ${isDue(selection)}
        ${fileIds ? sql`and files.id = any (${fileIds})` : sql``}
        ${kinds ? sql`and kind = any (${kinds})` : sql``}),
    placed as (
      select file_id, direction, position, numbered, lane,
        row_number() over (partition by file_id, direction, lane
          order by member, case when numbered then draft_number end, position) - 1 as place
      from due)
    select file_id, lane, array_agg(position order by place) as positions from placed
    group by file_id, direction, numbered, lane, place / ${deposits.MAX_ITEMS_AT_ONCE}
    order by direction = 'debit', not numbered, file_id, min(place)`);
}

/** Gives those of the chunk's items that are still due, in its order. */
export async function markSent(
  tx: Transaction,
  { fileId, positions }: Chunk,
  selection: Selection,
): Promise<SentItem[]> {
  const rows = await tx.query<SentItem>(sql`
    with due as (
      select file_id, position, member, suffix, direction, amount, description, reference,
        originator_id, draft_number, settlement_date, reason, return_code, item.terms
      from files, lateral (
        select * from items where file_id = ${fileId} and position = any (${positions}) offset 0) item
      where id = ${fileId} and status = 'posted' and not withdrawn and ${isDue(selection)}),
    marked as (
      update files set sent = array(select unnest(sent) union select position from due)
      where id = ${fileId})
    select * from due`);
  const byPosition = new Map(rows.map((row) => [row.position, row]));
  return positions.flatMap((position) => byPosition.get(position) ?? []);
}

export type Recorded = Pick<ItemRow, 'position' | 'outcome'> &
  Partial<Pick<ItemRow, 'reason' | 'businessDate' | 'shortfall' | 'parts'>>;

/** Gives the positions of those whose outcome had not been recorded before. */
export async function recordOutcomes(
  tx: Transaction,
  { fileId, run }: { fileId: string; run: number },
  outcomes: readonly Recorded[],
): Promise<Set<number>> {
  const positions = outcomes.map(({ position }) => position);
  const told: Record<number, unknown[]> = {};
  for (const { position, outcome, reason, businessDate, shortfall, parts } of outcomes) {
    told[position] = [
      outcome,
      reason,
      businessDate,
      shortfall?.toString(),
      parts && `{${parts.join()}}`,
    ];
  }
  // Looked up rather than joined, which leaves the planner nothing to get wrong.
  const row = await tx.first<{ positions: number[] | null }>(sql`
    with recorded as (
      update items set run = ${run}, (outcome, reason, business_date, shortfall, parts) = (
        select its ->> 0, its ->> 1, (its ->> 2)::date, (its ->> 3)::bigint, (its ->> 4)::uuid[]
        from jsonb_extract_path(${JSON.stringify(told)}, position::text) its)
      where file_id = ${fileId} and outcome = 'waiting'
        and position = any (${positions})
      returning position, outcome, direction, amount),
    counted as (
      update files set waiting = waiting - (select count(*) from recorded),
        sent = array(select unnest(sent) except select unnest(${positions}::integer[]))
      where id = ${fileId}),
    totalled as (
      insert into run_totals as so_far (run, file_id, outcome, item_count, debit, credit)
      select ${run}::integer, ${fileId}::uuid, outcome, ${SUMS} from recorded group by outcome
      on conflict (run, file_id, outcome, credit_union_id) do update
      set item_count = so_far.item_count + excluded.item_count,
        debit = so_far.debit + excluded.debit, credit = so_far.credit + excluded.credit)
    select array_agg(position) as positions from recorded`);
  return new Set(row?.positions);
}
