import { bureau, deposits, scheduling, type Context, type Output } from '@estes/contracts';
import { handle, on, sql, type Consumer, type Handler, type Platform } from '@estes/infra';
import { readCalendar, writeCalendar } from './calendar-store.ts';
import { nextBusinessDate } from './calendar.ts';

export const setUp: Consumer<unknown> = {
  name: 'set_up',
  reactions: [
    on(bureau.creditUnionCreated, (tx) => tx.query(sql`insert into calendars default values`)),
  ],
};

export function calendarHandlers({ db, call }: Platform): Handler[] {
  async function describe(context: Context): Promise<Output<typeof scheduling.getCalendar>> {
    const calendar = await db.read(context, readCalendar);
    const { date, postingDate } = await call(deposits.getBusinessDay, {}, context);
    const next = postingDate > date ? postingDate : nextBusinessDate(calendar, date);
    return { ...calendar, nextBusinessDate: next };
  }

  return [
    handle(scheduling.getCalendar, (_, context) => describe(context)),
    handle(scheduling.setCalendar, async (calendar, context) => {
      await db.transact(context, (tx) => writeCalendar(tx, calendar));
      return describe(context);
    }),
  ];
}
