import { formatAccountNumber, loans, Refusal } from '@estes/contracts';
import { rowsOf, sql, type Sql, type Transaction } from '@estes/infra';
import type { Result } from './job.ts';

export interface Batch extends loans.Batch {
  readonly number: number;
  readonly options: loans.RunOptions;
}

export interface Line {
  readonly line: number;
  readonly loanId: string;
  readonly item: string;
}

export const UNFINISHED = sql`status in ('pending', 'posting')`;

/** Newest first. */
export async function readBatches(tx: Transaction, where: Sql, limit: number): Promise<Batch[]> {
  const rows = await tx.query<Batch>(sql`
    select * from (select * from batches where ${where} order by number desc limit ${limit}) batch,
      lateral (
        select count(*)::integer as lines, coalesce(sum(wanted), 0)::bigint as wanted,
          coalesce(sum(moved), 0)::bigint as moved
        from batch_lines where batch_id = batch.id) sums
    order by number desc`);
  return rows.map((row) => ({ ...row, options: loans.runOptions.parse(row.options) }));
}

export async function findBatch(tx: Transaction, id: string): Promise<Batch> {
  const [batch] = await readBatches(tx, sql`id = ${id}`, 1);
  if (!batch) throw new Refusal('batch_not_found', `There is no batch ${id}.`);
  return batch;
}

/** Moves a pending batch on. One that already has a status in `allowed` stays as it is. */
export async function advance(
  tx: Transaction,
  id: string,
  [status, ...allowed]: readonly Batch['status'][],
): Promise<Batch> {
  tx.send(sql`update batches set status = ${status} where id = ${id} and status = 'pending'`);
  const batch = await findBatch(tx, id);
  if (batch.status === status || allowed.includes(batch.status)) return batch;
  throw new Refusal(
    'wrong_batch_status',
    `The batch's status is ${batch.status}, and not pending.`,
  );
}

export function writeResults(
  tx: Transaction,
  batchId: string,
  lines: readonly (Result & { line: number; posted: boolean })[],
): void {
  const rows = lines.map(({ donor, ...line }) => ({
    ...line,
    donor: donor && formatAccountNumber(donor),
  }));
  tx.send(sql`
    update batch_lines l set (posted, donor, wanted, moved, outcome, figures) =
      (now.posted, now.donor, now.wanted, now.moved, now.outcome, now.figures)
    from ${rowsOf('batch_lines', rows)} now
    where l.batch_id = ${batchId} and l.line = now.line and l.line = any (${lines.map(({ line }) => line)})`);
}
