/** A job that meets a fault of ours is not run again, so the next one records what it left. */
import { clearing, deposits, isOutage, type Context } from '@estes/contracts';
import { sql, type JobHandler } from '@estes/infra';
import { reversal } from '../files/reversal.ts';
import { move } from '../items/move.ts';
import type { ClearingPlatform, Working } from '../platform.ts';
import { finalizeOrAbandon } from '../returns/finalize.ts';
import { latePayment } from '../returns/late-payment.ts';
import { readSets } from '../returns/set-store.ts';
import { unlessRefused, type Correction } from './correction.ts';

const CORRECTIONS: Correction[] = [move, reversal, latePayment];

interface Unrecorded {
  readonly id: string;
  readonly fileId: string;
  readonly kind: string;
  readonly note: unknown;
  readonly settlementIds: string[];
  /** Of whoever asked for it. */
  readonly context: Context;
}

/** It asks what was done and sends nothing again, so what failed before it moved stays undone. */
async function record(
  { db, call }: ClearingPlatform,
  { id, fileId, kind, note, settlementIds: ids, context: asker }: Unrecorded,
  context: Context,
): Promise<void> {
  const correction = CORRECTIONS.find((each) => each.kind === kind);
  if (!correction) throw new Error(`There is no correction of kind ${kind}.`);
  const answers = (await call(deposits.findSettled, { ids }, context)).map(unlessRefused);
  await db.transact(context, async (tx) => {
    const ours = await tx.first(
      sql`delete from unrecorded_corrections where id = ${id} returning 1`,
    );
    if (!ours) return;
    await correction.record(tx, { fileId, note: correction.note.parse(note), answers }, asker);
  });
}

/** A fault that lasts must hold up neither the close nor other files. */
const logging =
  ({ log }: ClearingPlatform, fields: object, message: string) =>
  (error: unknown): void => {
    if (isOutage(error)) throw error;
    log.error({ err: error, ...fields }, message);
  };

async function recordCorrections(platform: ClearingPlatform, context: Context): Promise<void> {
  const left = await platform.db.read(context, (tx) =>
    tx.query<Unrecorded>(sql`select * from unrecorded_corrections order by id`),
  );
  for (const each of left) {
    const failed = logging(platform, { fileId: each.fileId }, 'A correction was not recorded');
    await record(platform, each, context).catch(failed);
  }
}

/** Their decisions are final, and their returns may have been credited with no file to say so. */
async function finishSets(platform: ClearingPlatform, working: Working): Promise<void> {
  const begun = await platform.db.read(working.context, (tx) =>
    readSets(tx, sql`status = 'finalizing'`, null),
  );
  for (const set of begun.reverse()) {
    const failed = logging(platform, { returnSetId: set.id }, 'A return set was not finalized');
    await finalizeOrAbandon(platform, set, working).catch(failed);
  }
}

export function recovering(platform: ClearingPlatform, job: JobHandler): JobHandler {
  return {
    ...job,
    async run(input, context, report) {
      await recordCorrections(platform, context);
      if (job.command === clearing.postDueItems) await finishSets(platform, { context, report });
      return job.run(input, context, report);
    },
  };
}
