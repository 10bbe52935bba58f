import {
  deposits,
  pageOf,
  readCursor,
  type Cents,
  type Output,
  type PlainDate,
} from '@estes/contracts';
import { sql, type Sql, type Transaction } from '@estes/infra';
import { z } from 'zod';

type History = Output<typeof deposits.listTransactions>;
type Row = Omit<deposits.HistoryLine, 'name'> & { cursor: string };

export interface Search {
  readonly from?: PlainDate | undefined;
  readonly through?: PlainDate | undefined;
  /** With their reversals. */
  readonly codes?: readonly number[] | undefined;
  readonly draftNumbers?: readonly [number, number] | undefined;
  /** Whichever way they went. */
  readonly amounts?: readonly [Cents, Cents] | undefined;
  readonly cursor?: string | undefined;
  readonly limit: number;
}

/** `p12` is before line 12 of the after-hours journal, and `b12` before posting 12. */
const cursorForm = z.string().regex(/^(p\d{1,18}|b\d{1,9})$/);
const BEYOND_JOURNAL = 2n ** 63n - 1n;
const BEYOND_POSTINGS = 2 ** 31 - 1;

/** Joins a `line` of the account to its entry `e`, and to the `code` and `draft_number` of its leg. */
export const withEntry = (accountId: string): Sql => sql`
  lateral (
    select *, leg_codes[array_position(leg_account_ids, ${accountId}::uuid)] as code,
      leg_draft_numbers[array_position(leg_account_ids, ${accountId}::uuid)]::float8 as draft_number
    from entries where id = line.entry_id limit 1) e`;

const PARTICULARS = sql`
  line.amount, e.id, e.business_date, e.effective_date, e.at, e.description, e.code, e.purpose,
  e.channel, e.reference, e.draft_number, e.reverses, e.part_of, e.teller_number, e.branch, e.approver,
  e.file_id, e.batch`;

function conditionsOf({ from, through, codes, draftNumbers, amounts }: Search): Sql {
  const conditions = [
    from && sql`line.business_date >= ${from}`,
    through && sql`line.business_date <= ${through}`,
    codes && sql`e.code % 1000 = any (${codes})`,
    draftNumbers && sql`e.draft_number between ${draftNumbers[0]} and ${draftNumbers[1]}`,
    amounts && sql`abs(line.amount) between ${amounts[0]} and ${amounts[1]}`,
  ];
  return conditions.reduce<Sql>((all, each) => (each ? sql`${all} and ${each}` : all), sql`true`);
}

/** Newest first: what is pending, then what is booked. */
export async function readHistory(
  tx: Transaction,
  accountId: string,
  search: Search,
): Promise<History> {
  const { limit } = search;
  const cursor = readCursor(cursorForm, search.cursor) ?? `p${BEYOND_JOURNAL}`;
  const [pendingBefore, bookedBefore] = cursor.startsWith('p')
    ? [cursor.slice(1), BEYOND_POSTINGS]
    : [0, cursor.slice(1)];
  const newest = (table: Sql, before: string | number): Sql => sql`
    line.sequence as place, ${PARTICULARS} from ${table} line, ${withEntry(accountId)}
    where line.account_id = ${accountId} and line.sequence < ${before} and ${conditionsOf(search)}
    order by line.sequence desc limit ${limit + 1}`;
  // One statement, so that an entry which is being replayed shows exactly once.
  const rows = await tx.query<Row>(sql`
    select found.*, part || place as cursor,
      (select reversal_id from reversals where entry_id = found.id) as reversed_by
    from (
      (select 'p' as part, 'pending' as status, null::integer as sequence, null::bigint as balance,
        null::smallint as home_branch, ${newest(sql`journal`, pendingBefore)})
      union all
      (select 'b', 'posted', line.sequence, line.balance, line.home_branch,
        ${newest(sql`postings`, bookedBefore)})
    ) found order by part desc, place desc limit ${limit + 1}`);
  const lines = rows.map((row) => ({ ...row, name: deposits.nameOfCode(row.code) }));
  return pageOf(lines, limit, (line) => line.cursor);
}
