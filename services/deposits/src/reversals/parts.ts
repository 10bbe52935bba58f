/** A distribution's withholding, or a redemption's interest and penalty, is undone only with it. */
import { sql, type Transaction } from '@estes/infra';
import { readRecorded, type Recorded } from '../counter/transaction-store.ts';

export interface Whole extends Recorded {
  readonly parts?: readonly Recorded[];
  /** Escrow and excess, which the loan itself takes back. */
  readonly payouts?: readonly Recorded[];
}

const INSEPARABLE = ['certificate_interest', 'penalty', 'withholding'];

/** They are found by their accounts and date, which spares every entry an index. */
export async function withParts(tx: Transaction, recorded: Recorded): Promise<Whole> {
  const { id, businessDate } = recorded.entry;
  const accountIds = recorded.lines.map(({ accountId }) => accountId);
  const sameDay = sql`account_id = any (${accountIds}::uuid[]) and business_date = ${businessDate}`;
  const parts = await tx.query<{ id: string }>(sql`
    select id from entries
    where part_of = ${id} and purpose = any (${INSEPARABLE}) and id = any (array(
      select entry_id from postings where ${sameDay}
      union all select entry_id from journal where ${sameDay}))
    order by id desc`);
  if (parts.length === 0) return recorded;
  return {
    ...recorded,
    parts: await readRecorded(
      tx,
      parts.map((part) => part.id),
    ),
  };
}
