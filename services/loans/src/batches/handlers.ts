import {
  accountNumber,
  addDays,
  addMonths,
  deposits,
  loans,
  numberCursor,
  pageOf,
  readCursor,
  Refusal,
  scheduling,
  sumCents,
  systemContext,
  type Context,
  type Input,
  type PlainDate,
} from '@estes/contracts';
import { handle, handleJob, newId, sql } from '@estes/infra';
import type { Handler, JobHandler, Platform } from '@estes/infra';
import { catchUp } from '../desk/follow-deposits.ts';
import { readSettings } from '../settings/settings.ts';
import { advance, findBatch, readBatches, UNFINISHED } from './batch-store.ts';
import { JOBS } from './jobs.ts';
import { makeBatch, workBatch } from './run.ts';

const MAX_PENDING = 100;

function requireListed(field: string, asked: string[] = [], known: { code: string }[]): void {
  const stray = asked.find((each) => !known.some(({ code }) => code === each));
  if (stray) throw new Refusal('invalid_request', `${field}: ${stray} is not in the settings.`);
}

export const jobsDue = (settings: loans.Settings, date: PlainDate, next: PlainDate): loans.Job[] =>
  loans.job.options.filter((job) =>
    JOBS[job].isDue(settings, { date, through: addDays(next, -1) }),
  );

export function batchJobs(platform: Platform): JobHandler[] {
  const { db, call, vault } = platform;

  async function admit(
    { date, trial, plans, payees }: Input<typeof loans.runJob>,
    context: Context,
  ): Promise<void> {
    const { postingDate: today } = await call(deposits.getBusinessDay, {}, context);
    const [earliest, latest] = [addMonths(today, -1), trial ? addMonths(today, 12) : today];
    if (date && (date < earliest || date > latest)) {
      throw new Refusal('invalid_request', `date: must be from ${earliest} to ${latest}.`);
    }
    const { insurancePlans, escrowPayees } = await db.read(context, readSettings);
    requireListed('plans', plans === 'all' ? [] : plans, insurancePlans);
    requireListed('payees', payees, escrowPayees);
    const pending = await db.read(context, (tx) => readBatches(tx, UNFINISHED, MAX_PENDING));
    if (!trial && pending.length === MAX_PENDING) {
      throw new Refusal(
        'invalid_request',
        `${MAX_PENDING} batches are pending. Post or discard some.`,
      );
    }
  }

  return [
    handleJob(
      loans.runJob,
      async ({ job, date: asked, trial, ...options }, context, report) => {
        const { postingDate: businessDate } = await call(deposits.getBusinessDay, {}, context);
        const { nextBusinessDate } = await call(scheduling.getCalendar, {}, context);
        await catchUp(call, context);
        const date = asked ?? businessDate;
        const through =
          date === businessDate && date < nextBusinessDate ? addDays(nextBusinessDate, -1) : date;
        const runner = { platform, context, report, businessDate, closing: false };
        const id = context.idempotency?.key ?? newId();
        const status = trial ? 'trial' : 'pending';
        await makeBatch(runner, { id, job, status, date, through, options, madeBy: context.actor });
        return workBatch(runner, await db.read(context, (tx) => findBatch(tx, id)), {
          trial: true,
        });
      },
      { admit },
    ),

    handleJob(loans.postBatch, async ({ id }, context, report) => {
      const { postingDate: businessDate } = await call(deposits.getBusinessDay, {}, context);
      const batch = await db.transact(context, (tx) => advance(tx, id, ['posting', 'posted']));
      const runner = { platform, context, report, businessDate, closing: false };
      return workBatch(runner, batch, { trial: false });
    }),

    handleJob(loans.runCloseJobs, async ({ date, next }, { creditUnionId, epoch }, report) => {
      const context = { ...systemContext(creditUnionId), epoch };
      const runner = { platform, context, report, businessDate: date, closing: true };
      const [waiting, settings] = await db.transact(context, (tx) => {
        tx.send(
          sql`update batches set status = 'posting' where status = 'pending' and date <= ${date}`,
        );
        return Promise.all([
          readBatches(tx, sql`${UNFINISHED} and date <= ${date}`, 1000),
          readSettings(tx),
        ]);
      });
      const posted = new Map<string, loans.Batch>();
      for (const batch of waiting.reverse())
        posted.set(batch.id, await workBatch(runner, batch, { trial: false }));
      for (const job of jobsDue(settings, date, next)) {
        const id = vault.digestId('batch of the close', creditUnionId, job, date);
        const dates = { date, through: addDays(next, -1) };
        const batch = await makeBatch(runner, {
          id,
          job,
          ...dates,
          status: 'posting',
          options: {},
          madeBy: 'system',
        });
        if (batch) posted.set(id, await workBatch(runner, batch, { trial: false }));
      }
      const batches = [...posted.values()];
      return {
        lines: batches.reduce((sum, { lines }) => sum + lines, 0),
        amount: sumCents(batches, ({ moved }) => moved),
      };
    }),
  ];
}

export function batchHandlers({ db, call }: Platform): Handler[] {
  return [
    handle(loans.listBatches, async ({ status, date, cursor, limit }, context) => {
      const before = readCursor(numberCursor, cursor);
      const where = sql`true ${status ? sql`and status = ${status}` : sql``}
        ${date ? sql`and date = ${date}` : sql``} ${before ? sql`and number < ${before}` : sql``}`;
      const batches = await db.read(context, (tx) => readBatches(tx, where, limit + 1));
      return pageOf(batches, limit, ({ number }) => number);
    }),

    handle(loans.listBatchLines, ({ id, only, cursor, limit }, context) =>
      db.read(context, async (tx) => {
        type Row = Omit<loans.BatchLine, 'donor'> & Record<'line' | 'member' | 'suffix', number>;
        await findBatch(tx, id);
        const rows = await tx.query<Row & { donor: string | null }>(sql`
          select * from batch_lines where batch_id = ${id} and line > ${readCursor(numberCursor, cursor) ?? 0}
            ${only ? sql`and (moved < wanted or moved = 0)` : sql``} order by line limit ${limit + 1}`);
        const lines = rows.map(({ member, suffix, donor, ...line }) => ({
          ...{ ...line, accountNumber: { member, suffix } },
          donor: accountNumber.nullable().parse(donor),
        }));
        return pageOf(lines, limit, ({ line }) => line);
      }),
    ),

    handle(loans.discardBatch, ({ id }, context) =>
      db.transact(context, (tx) => advance(tx, id, ['discarded'])),
    ),

    handle(loans.previewClose, async (_, context) => {
      const { date } = await call(deposits.getBusinessDay, {}, context);
      const { nextBusinessDate } = await call(scheduling.getCalendar, {}, context);
      const [pending, settings] = await db.read(context, (tx) =>
        Promise.all([
          readBatches(tx, sql`${UNFINISHED} and date <= ${date}`, 1000),
          readSettings(tx),
        ]),
      );
      const jobs = jobsDue(settings, date, nextBusinessDate);
      return { date, nextBusinessDate, pending: pending.reverse(), jobs };
    }),
  ];
}
