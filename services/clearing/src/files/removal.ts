import { clearing, Refusal } from '@estes/contracts';
import { handleJob, sql, type JobHandler } from '@estes/infra';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';
import { resumePosting } from '../posting-runs/run.ts';
import { balance } from './balance.ts';
import { refuseDuplicate } from './duplicates.ts';
import { lockFile, takeStep, wrongStatus } from './file-store.ts';
import { reportOn } from './report.ts';

/** Says whether any item of the file has posted. It refuses while one may be posting. */
export async function hasMovedMoney(tx: ClearingTransaction, id: string): Promise<boolean> {
  const file = await tx.first<{ inDoubt: boolean; moved: boolean }>(sql`
    select sent <> '{}' as in_doubt,
      exists (select from items where file_id = ${id} and run is not null) as moved
    from files where id = ${id}`);
  if (file?.inDoubt) throw new Refusal('unavailable', "Some of the file's items are being posted.");
  return file?.moved === true;
}

async function remove(tx: ClearingTransaction, id: string, actor: string): Promise<void> {
  const file = await lockFile(tx, id);
  if (file.withdrawn) return;
  // A file that has moved money stays posted, and so goes on barring its duplicates.
  const standing = await hasMovedMoney(tx, id);
  if (standing && file.waiting + file.held === 0) {
    throw wrongStatus(file, 'None of its items is waiting, so there is nothing to withdraw.');
  }
  const status = standing ? 'posted' : 'removed';
  await takeStep(tx, file, { step: 'removed', actor, status, standing, withdrawn: true });
}

async function restore(tx: ClearingTransaction, id: string, actor: string): Promise<void> {
  const file = await lockFile(tx, id);
  if (file.status === 'posted' || file.status === 'reversed') {
    throw wrongStatus(file, 'Only a removed file can be restored.');
  }
  if (file.status !== 'removed') return;
  await refuseDuplicate(tx, file);
  await takeStep(tx, file, {
    ...{ step: 'restored', actor, status: 'uploaded', standing: true },
    ...{ itemized: false, withdrawn: false, waiting: 0, held: 0 },
  });
}

export function removalJobs(platform: ClearingPlatform): JobHandler[] {
  const { db } = platform;
  return [
    handleJob(clearing.removeFile, async ({ id }, context, report) => {
      // An item whose outcome a crash lost may have posted, and must not be called withdrawn.
      await resumePosting(platform, id, { context, report });
      await db.transact(context, (tx) => remove(tx, id, context.actor));
      return db.read(context, (tx) => reportOn(tx, id));
    }),

    handleJob(clearing.restoreFile, async ({ id, to }, context, report) => {
      await db.transact(context, (tx) => restore(tx, id, context.actor));
      if (to === 'balanced') await balance(platform, { id }, { context, report });
      return db.read(context, (tx) => reportOn(tx, id));
    }),
  ];
}
