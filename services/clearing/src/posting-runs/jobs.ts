import { clearing, deposits, type Context } from '@estes/contracts';
import { handleJob, type JobHandler } from '@estes/infra';
import { lockFile, takeStep, wrongStatus } from '../files/file-store.ts';
import { reportOn } from '../files/report.ts';
import type { ClearingPlatform } from '../platform.ts';
import { runPosting } from './run.ts';

export function postingJobs(platform: ClearingPlatform): JobHandler[] {
  const { db, call } = platform;

  /** A file is `posted` from before its first item moves, and its items follow as they fall due. */
  function release(id: string, context: Context): Promise<void> {
    return db.transact(context, async (tx) => {
      const file = await lockFile(tx, id);
      if (file.status === 'uploaded') throw wrongStatus(file, 'Balance it first.');
      if (file.status === 'removed') throw wrongStatus(file, 'Restore it first.');
      if (file.status === 'posted') return;
      await takeStep(tx, id, { step: 'posted', actor: context.actor, status: 'posted' });
    });
  }

  return [
    handleJob(clearing.postFile, async ({ id }, context, report) => {
      await release(id, context);
      const { postingDate } = await call(deposits.getBusinessDay, {}, context);
      await runPosting(platform, { fileId: id, through: postingDate }, { context, report });
      return db.read(context, (tx) => reportOn(tx, id));
    }),

    handleJob(clearing.postDueItems, async ({ through, closing }, context, report) => {
      const balanced = await db.read(context, ({ models }) =>
        models.file.findMany({ where: { status: 'balanced' }, select: { id: true } }),
      );
      for (const { id } of balanced) await release(id, context);
      const run = { through, closing: closing ? through : undefined };
      return runPosting(platform, run, { context, report });
    }),
  ];
}
