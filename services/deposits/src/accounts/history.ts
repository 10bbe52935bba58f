import { deposits, pageOf, readCursor, type Output } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { z } from 'zod';

type History = Output<typeof deposits.listTransactions>;
type Line = History['items'][number] & { cursor: string };

/** `p12` is before line 12 of the after-hours journal, and `b12` before posting 12. */
const cursorForm = z.string().regex(/^(p\d{1,18}|b\d{1,9})$/);
const BEYOND_JOURNAL = 2n ** 63n - 1n;
const BEYOND_POSTINGS = 2 ** 31 - 1;

const PARTICULARS = sql`
  e.id, e.business_date, e.effective_date, e.at, e.description, e.purpose, e.channel, e.reference,
  e.reverses, e.part_of, e.teller_number, e.branch, e.approver`;

/** Newest first: what is pending, then what is booked. */
export async function readHistory(
  tx: Transaction,
  accountId: string,
  { cursor: given, limit }: { cursor?: string | undefined; limit: number },
): Promise<History> {
  const cursor = readCursor(cursorForm, given) ?? `p${BEYOND_JOURNAL}`;
  const [pendingBefore, bookedBefore] = cursor.startsWith('p')
    ? [cursor.slice(1), BEYOND_POSTINGS]
    : [0, cursor.slice(1)];
  // One statement, so that an entry which is being replayed shows exactly once.
  const lines = await tx.query<Line>(sql`
    select line.status, line.amount, line.balance, line.part || line.sequence as cursor,
      e.leg_codes[array_position(e.leg_account_ids, ${accountId}::uuid)] as code, ${PARTICULARS}
    from (
      (select 'p' as part, 'pending' as status, sequence, entry_id, amount, null::bigint as balance
        from journal where account_id = ${accountId} and sequence < ${pendingBefore}
        order by sequence desc limit ${limit + 1})
      union all
      (select 'b', 'posted', sequence, entry_id, amount, balance
        from postings where account_id = ${accountId} and sequence < ${bookedBefore}
        order by sequence desc limit ${limit + 1})
    ) line, lateral (select * from entries where id = line.entry_id limit 1) e
    order by line.part desc, line.sequence desc limit ${limit + 1}`);
  return pageOf(lines, limit, (line) => line.cursor);
}
