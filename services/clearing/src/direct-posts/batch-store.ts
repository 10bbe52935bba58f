import { clearing, Refusal } from '@estes/contracts';
import { rowsOf, sql, type Sql, type Transaction } from '@estes/infra';
import { totalsOf, type Line, type Totals } from './lines.ts';

export type Batch = Omit<clearing.DirectPost, keyof Totals>;

export async function readBatch(tx: Transaction, id: string): Promise<Batch> {
  const batch = await tx.first<Batch>(sql`select * from direct_posts where id = ${id}`);
  if (batch) return batch;
  throw new Refusal('direct_post_not_found', `There is no direct post ${id}.`);
}

/** Every change to a batch or its lines is made under this lock. */
export function lockBatch(tx: Transaction, id: string): Promise<Batch> {
  tx.lock(`direct post ${id.toLowerCase()}`);
  return readBatch(tx, id);
}

export function requireEditing(batch: Batch): Batch {
  if (batch.status === 'editing') return batch;
  throw new Refusal('wrong_file_status', `Direct post ${batch.id} has been ${batch.status}.`);
}

export async function withTotals(tx: Transaction, batch: Batch): Promise<clearing.DirectPost> {
  const groups = await tx.query<Line & { count: number }>(sql`
    select suspended, min(error) as error, code, sum(amount)::bigint as amount, count(*)::integer
    from direct_post_lines where batch_id = ${batch.id} group by suspended, error is null, code`);
  return { ...batch, ...totalsOf(groups) };
}

export function readLinesOf(tx: Transaction, id: string, where: Sql = sql`true`): Promise<Line[]> {
  return tx.query(sql`
    select line, base, type, amount, description, code, plan_code, hold_days, suspended, error
    from direct_post_lines where batch_id = ${id} and ${where} order by line`);
}

export function keepLines(tx: Transaction, batchId: string, lines: readonly Line[]): void {
  const rows = rowsOf(
    'direct_post_lines',
    lines.map((line) => ({ batchId, ...line })),
  );
  tx.send(sql`
    insert into direct_post_lines as kept
      (batch_id, line, base, type, amount, description, code, plan_code, hold_days, suspended, error)
    select batch_id, line, base, type, amount, description, code, plan_code, hold_days, suspended,
      error
    from ${rows}
    on conflict (batch_id, line, credit_union_id) do update set
      base = excluded.base, type = excluded.type, amount = excluded.amount, code = excluded.code,
      description = excluded.description, plan_code = excluded.plan_code,
      hold_days = excluded.hold_days, suspended = excluded.suspended, error = excluded.error
    where kept is distinct from excluded`);
}

export function keepBatch(tx: Transaction, batch: Batch): void {
  const { id, status, branch, date, postCode, ledgerAccount, fileId } = batch;
  tx.send(sql`
    update direct_posts set status = ${status}, branch = ${branch}, date = ${date},
      post_code = ${postCode}, ledger_account = ${ledgerAccount}, file_id = ${fileId},
      allow_negative = ${batch.allowNegative}, allow_zero = ${batch.allowZero},
      second_description = ${batch.secondDescription}
    where id = ${id}`);
}

/** What the audit trail follows of a batch. */
export const audited = ({ status, ...batch }: Batch): object => ({
  status,
  ...clearing.directPostHeader.parse(batch),
});
