import {
  daysBetween,
  deposits,
  Refusal,
  scheduling,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import { handleJob, type JobHandler, type Platform, type Report } from '@estes/infra';
import { readCalendar } from '../calendar/calendar-store.ts';
import { nextBusinessDate } from '../calendar/calendar.ts';
import type { PrismaClient } from '../generated/client.ts';
import { STEPS } from './steps.ts';

const MAX_DAYS_AT_ONCE = 1100;

interface Close {
  readonly date: PlainDate;
  readonly next: PlainDate;
  readonly stepsDone: readonly string[];
}

export function closeJob({ db, call, now }: Platform<PrismaClient>): JobHandler {
  async function admit({ through }: { through: PlainDate }, context: Context): Promise<void> {
    const { date, today, sandbox } = await call(deposits.getToday, {}, context);
    if (!sandbox && through > today && through >= date) {
      throw new Refusal('date_not_reached', `${through} has not come. Today is ${today}.`);
    }
    if (daysBetween(date, through) > MAX_DAYS_AT_ONCE) {
      const detail = `through: must be at most ${MAX_DAYS_AT_ONCE} days after ${date}.`;
      throw new Refusal('invalid_request', detail);
    }
  }

  /** The close that was cut short, or else a new one if the business date is due. */
  async function nextClose(through: PlainDate, context: Context): Promise<Close | undefined> {
    const { date } = await call(deposits.getBusinessDay, {}, context);
    return db.transact(context, async (tx) => {
      const { close } = tx.models;
      const begun = await close.findFirst({
        where: { finishedAt: null },
        include: { steps: true },
      });
      if (begun) {
        const stepsDone = begun.steps.map(({ name }) => name);
        return { date: begun.date as PlainDate, next: begun.nextDate as PlainDate, stepsDone };
      }
      if (date > through) return undefined;
      const next = nextBusinessDate(await readCalendar(tx), date);
      const started = { requestedThrough: through, startedBy: context.actor, startedAt: now() };
      await close.create({ data: { date, nextDate: next, ...started } });
      return { date, next, stepsDone: [] };
    });
  }

  async function finish({ date, next, stepsDone }: Close, context: Context, report: Report) {
    for (const [done, { name, run }] of STEPS.entries()) {
      if (stepsDone.includes(name)) continue;
      report({ step: `${date}: ${name}`, done, total: STEPS.length });
      const summary = await run({ date, next, call, context });
      const data = { date, name, summary, finishedAt: now() };
      await db.transact(context, ({ models }) =>
        models.closeStep.createMany({ data, skipDuplicates: true }),
      );
    }
    await db.transact(context, async (tx) => {
      const where = { date, finishedAt: null };
      const { count } = await tx.models.close.updateMany({ where, data: { finishedAt: now() } });
      if (count > 0) tx.emit(scheduling.dayClosed, { date, nextDate: next });
    });
  }

  return handleJob(
    scheduling.closeDay,
    async ({ through }, context, report) => {
      for (let close; (close = await nextClose(through, context));) {
        await finish(close, context, report);
      }
      const closes = await db.read(context, ({ models }) =>
        models.close.findMany({ where: { requestedThrough: through }, orderBy: { date: 'asc' } }),
      );
      const closed = closes.map(({ date }) => date as PlainDate);
      return { ...(await call(deposits.getBusinessDay, {}, context)), closed };
    },
    { admit },
  );
}
