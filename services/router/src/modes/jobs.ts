import { deposits, router, type Context } from '@estes/contracts';
import { handleJob, type JobHandler, type Platform, type Report } from '@estes/infra';

/** These are jobs, so that a replay cut short by a crash goes on by itself. */
export function modeJobs({ call }: Platform): JobHandler[] {
  async function changeAndBook(
    change: deposits.DayChange,
    context: Context,
    report: Report,
  ): Promise<{ booked: number }> {
    await call(deposits.changeDay, { change }, context);
    for (let booked = 0; ;) {
      const chunk = await call(deposits.bookJournal, {}, context);
      booked += chunk.booked;
      if (chunk.finished) return { booked };
      report({ step: 'Booking the after-hours journal', done: booked });
    }
  }

  return [
    handleJob(router.setMode, async ({ mode }, context, report) => {
      if (mode === 'after_hours')
        return call(deposits.changeDay, { change: { to: mode } }, context);
      await changeAndBook({ to: 'replaying' }, context, report);
      return call(deposits.getBusinessDay, {}, context);
    }),
    handleJob(router.cutOver, (dates, context, report) =>
      changeAndBook({ to: 'cutover', ...dates }, context, report),
    ),
    handleJob(router.reopen, ({ date }, context, report) =>
      changeAndBook({ to: 'next_date', date }, context, report),
    ),
  ];
}
