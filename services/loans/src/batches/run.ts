/** Makes and works batches. Only jobs do, and they take turns, so no two work one batch. */
import { loans, type Context, type PlainDate } from '@estes/contracts';
import { sql, type Platform, type Report, type Sql } from '@estes/infra';
import { z } from 'zod';
import { Desk } from '../desk/desk.ts';
import { catchUp } from '../desk/follow-deposits.ts';
import { readLoans, withIds } from '../loan/loan-store.ts';
import { readSettings } from '../settings/settings.ts';
import { findBatch, writeResults, type Batch, type Line } from './batch-store.ts';
import type { Run } from './job.ts';
import { JOBS } from './jobs.ts';

const LOANS_READ_AT_ONCE = 500;
/** Live commands for these members wait while a chunk is decided. */
const LINES_IN_CHUNK = 100;

export interface Runner {
  readonly platform: Platform;
  readonly context: Context;
  readonly report: Report;
  readonly businessDate: PlainDate;
  readonly closing: boolean;
}

export type Order = Pick<
  Batch,
  'id' | 'job' | 'status' | 'date' | 'through' | 'options' | 'madeBy'
>;

async function runOf(
  { platform, context, businessDate, closing }: Runner,
  order: Order,
): Promise<Run> {
  const { id: batchId, date, through, options, madeBy } = order;
  const settings = await platform.db.read(context, readSettings);
  const isLast = closing && madeBy === 'system';
  return { batchId, date, through, options, settings, businessDate, closing, isLast };
}

/** Stores the batch with its lines, unless it is there already. The close keeps none that is empty. */
export async function makeBatch(runner: Runner, order: Order): Promise<Batch | undefined> {
  const { platform, context, report } = runner;
  const { db, now } = platform;
  const [job, run] = [JOBS[order.job], await runOf(runner, order)];
  const found: (Omit<Line, 'line'> & { rank: string; member: number; suffix: number })[] = [];
  for (let after: string | undefined = '00000000-0000-0000-0000-000000000000'; after;) {
    const statuses = job.takesClosed ? ['open', 'closed'] : ['open'];
    const where: Sql = sql`status = any (${statuses}) and ${job.candidates(run)} and id > ${after}`;
    const some = await db.read(context, (tx) =>
      readLoans(tx, where, { limit: LOANS_READ_AT_ONCE }),
    );
    for (const loan of some) {
      const { id: loanId, member, suffix } = loan;
      found.push(...job.itemsOf(loan, run).map((each) => ({ ...each, loanId, member, suffix })));
    }
    after = some[LOANS_READ_AT_ONCE - 1]?.id;
    report({ step: `Listing ${order.job}`, done: found.length });
  }
  found.sort((a, b) => a.rank.localeCompare(b.rank) || a.member - b.member || a.suffix - b.suffix);

  return db.transact(context, async (tx) => {
    if (await tx.first(sql`select from batches where id = ${order.id}`))
      return findBatch(tx, order.id);
    if (found.length === 0 && run.isLast) return undefined;
    const options = z.encode(loans.runOptions, order.options);
    const last = await tx.first<{ number: number | null }>(
      sql`select max(number) as number from batches`,
    );
    tx.insert('batches', [{ ...order, number: (last?.number ?? 0) + 1, options, madeAt: now() }]);
    const blank = {
      batchId: order.id,
      posted: false,
      wanted: 0n,
      moved: 0n,
      outcome: '',
      figures: {},
    };
    for (let from = 0; from < found.length; from += 5000) {
      const lines = found.slice(from, from + 5000);
      tx.insert(
        'batch_lines',
        lines.map(({ rank, ...line }, at) => ({ line: from + at + 1, ...line, ...blank })),
      );
    }
    return findBatch(tx, order.id);
  });
}

/** Posts the lines that have not been, or with `trial` only says what each would do. */
export async function workBatch(
  runner: Runner,
  batch: Batch,
  { trial }: { trial: boolean },
): Promise<Batch> {
  const { platform, context, report } = runner;
  const { db, call, vault, awaitDelivery } = platform;
  const [job, run] = [JOBS[batch.job], await runOf(runner, batch)];
  for (let after = 0; after < batch.lines; after += LINES_IN_CHUNK) {
    report({ step: batch.job, done: after, total: batch.lines });
    await catchUp(call, context);
    const { lines, desk: seen } = await db.read(context, async (tx) => {
      const lines = await tx.query<Line>(sql`
        select line, loan_id, item from batch_lines where batch_id = ${batch.id} and not posted
          and line > ${after} and line <= ${after + LINES_IN_CHUNK} order by line`);
      return {
        lines,
        desk: new Desk(tx, await readLoans(tx, withIds(lines.map(({ loanId }) => loanId)))),
      };
    });
    if (lines.length === 0) continue;
    const tasks = lines.map(({ line, loanId, item }) => {
      return {
        id: vault.digestId('batch line', batch.id, String(line)),
        loan: seen.loan(loanId),
        item,
      };
    });
    const finish = await job.work({ platform, context, run, tasks, trial });
    await db.transact(context, async (tx) => {
      const desk = await Desk.locking(tx, withIds(tasks.map(({ loan }) => loan.id)));
      // A replica that lost its lease may still have been at work.
      const isDone = sql`batch_id = ${batch.id} and line = ${lines[0]?.line} and posted`;
      if (await tx.first(sql`select from batch_lines where ${isDone}`)) return;
      const results = await finish(desk);
      const posted = !trial;
      writeResults(
        tx,
        batch.id,
        results.map((result, at) => ({ ...result, line: lines[at]?.line ?? 0, posted })),
      );
      if (posted) desk.save();
    });
  }
  if (!trial) {
    await catchUp(call, context);
    await awaitDelivery(context, ['deposits']);
  }
  return db.transact(context, (tx) => {
    if (!trial) tx.send(sql`update batches set status = 'posted' where id = ${batch.id}`);
    return findBatch(tx, batch.id);
  });
}
