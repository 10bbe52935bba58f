import type { clearing, PlainDate } from '@estes/contracts';
import { newId, sql, type Sql, type Transaction } from '@estes/infra';
import { nextNumber } from '../ids.ts';

export interface Run {
  readonly id: string;
  readonly number: number;
  readonly businessDate: PlainDate;
}

/** Oldest first. */
export function unfinishedRuns(tx: Transaction): Promise<Run[]> {
  return tx.query(
    sql`select id, number, business_date from runs where finished_at is null order by number`,
  );
}

/** Takes up the run that was cut short, if there is one. */
export async function openRun(
  tx: Transaction,
  start: { businessDate: PlainDate; actor: string },
): Promise<Run> {
  tx.lock('runs');
  const unfinished = await tx.first<Run>(
    sql`select id, number, business_date from runs where open`,
  );
  if (unfinished) return unfinished;
  const run = { id: newId(), number: await nextNumber(tx, 'run'), ...start };
  tx.insert('runs', [run]);
  return run;
}

/** Nothing may join its return sets once staff can see them. */
export function closeRun(tx: Transaction, { number }: Run): void {
  tx.send(sql`update runs set open = false where number = ${number} and open`);
}

export function finishRun(tx: Transaction, { number }: Run): void {
  tx.send(
    sql`update runs set finished_at = now() where number = ${number} and finished_at is null`,
  );
}

async function readRunsWhere(
  tx: Transaction,
  condition: Sql,
  limit: number,
): Promise<clearing.PostingRun[]> {
  const runs = await tx.query<Omit<clearing.PostingRun, 'totals'>>(sql`
    select number, business_date, actor, started_at, finished_at, array(
      select id from return_sets where run = runs.number and status <> 'gathering' order by id
    ) as return_set_ids
    from runs where ${condition} order by number desc limit ${limit}`);
  const totals = await tx.query<clearing.PostingRun['totals'][number] & { run: number }>(sql`
    select run, file_id, outcome, item_count, debit, credit from run_totals
    where run = any (${runs.map(({ number }) => number)}) order by file_id, outcome`);
  return runs.map((each) => ({
    ...each,
    totals: totals.flatMap(({ run, ...total }) => (run === each.number ? total : [])),
  }));
}

/** Newest first. */
export const readRuns = (
  tx: Transaction,
  before: number,
  limit: number,
): Promise<clearing.PostingRun[]> => readRunsWhere(tx, sql`number < ${before}`, limit);

export async function readRun(tx: Transaction, number: number): Promise<clearing.PostingRun> {
  const [run] = await readRunsWhere(tx, sql`number = ${number}`, 1);
  if (!run) throw new Error(`There is no run ${number}.`);
  return run;
}
