import { clearing, Refusal } from '@estes/contracts';
import { handleJob, type JobHandler } from '@estes/infra';
import type { Prisma } from '../generated/client.ts';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';
import { runPosting } from '../posting-runs/run.ts';
import { balance } from './balance.ts';
import { refuseDuplicate } from './duplicates.ts';
import { lockFile, takeStep, wrongStatus } from './file-store.ts';
import { reportOn } from './report.ts';

async function remove(tx: ClearingTransaction, id: string, actor: string): Promise<void> {
  const file = await lockFile(tx, id);
  if (file.withdrawn) return;
  const hasItem = async (where: Prisma.ItemWhereInput): Promise<boolean> =>
    (await tx.models.item.count({ where: { fileId: id, ...where }, take: 1 })) > 0;

  if (file.status === 'posted' && file.waiting === 0) {
    throw wrongStatus(file, 'None of its items is waiting, so there is nothing to withdraw.');
  }
  if (await hasItem({ outcome: 'waiting', sent: true })) {
    throw new Refusal('unavailable', "Some of the file's items are being posted.");
  }
  // A file that has moved money stays posted, and so goes on barring its duplicates.
  const status = (await hasItem({ sent: true })) ? 'posted' : 'removed';
  await takeStep(tx, id, { step: 'removed', actor, status, withdrawn: true });
}

async function restore(tx: ClearingTransaction, id: string, actor: string): Promise<void> {
  const file = await lockFile(tx, id);
  if (file.status === 'posted') throw wrongStatus(file, 'Only a removed file can be restored.');
  if (file.status !== 'removed') return;
  await refuseDuplicate(tx, file);
  const stage = { status: 'uploaded', itemized: false, withdrawn: false, waiting: 0 } as const;
  await takeStep(tx, id, { step: 'restored', actor, ...stage });
}

export function removalJobs(platform: ClearingPlatform): JobHandler[] {
  const { db } = platform;
  return [
    handleJob(clearing.removeFile, async ({ id }, context, report) => {
      // An item whose outcome a crash lost may have posted, and must not be called withdrawn.
      await runPosting(platform, { fileId: id, through: null }, { context, report });
      await db.transact(context, (tx) => remove(tx, id, context.actor));
      return db.read(context, (tx) => reportOn(tx, id));
    }),

    handleJob(clearing.restoreFile, async ({ id, to }, context, report) => {
      await db.transact(context, (tx) => restore(tx, id, context.actor));
      if (to === 'balanced') await balance(platform, id, { context, report });
      return db.read(context, (tx) => reportOn(tx, id));
    }),
  ];
}
