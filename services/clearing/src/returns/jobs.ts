import { clearing, deposits, Refusal, type Context, type Input } from '@estes/contracts';
import { handleJob, newId, sql, type JobHandler } from '@estes/infra';
import { requireRecorded } from '../corrections/correction.ts';
import { lockFile, readFile } from '../files/file-store.ts';
import { FORMATS } from '../formats.ts';
import { accountOf, readItem, wrongOutcome } from '../items/item-store.ts';
import { requireRightToUnblock } from '../items/sanctions.ts';
import { screen, screenItem } from '../items/screening.ts';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';
import {
  anyReturned,
  leaveSets,
  packed,
  readException,
  refuseWhileFinalizing,
} from './exception-store.ts';
import { finalize, finalizeOrAbandon } from './finalize.ts';
import { showSet } from './handlers.ts';
import { payReturned } from './late-payment.ts';
import { addSet, readSet } from './set-store.ts';

type Return = Input<typeof clearing.returnItem>;

/** The set that an earlier request for the same return made. */
async function earlierSet(tx: ClearingTransaction, request: Return): Promise<string | undefined> {
  const { id, position, returnCode, remark } = request;
  const earlier = await tx.first<{ returnSetId: string }>(sql`
    select return_set_id from exceptions
    where file_id = ${id} and position = ${position} and reason = 'requested' and decision = 'return'
      and return_code = ${returnCode} and remark is not distinct from ${remark}`);
  return earlier?.returnSetId;
}

/** A set of the one item, whose decision is already made. */
async function setOfOne(
  platform: ClearingPlatform,
  request: Return,
  context: Context,
): Promise<string> {
  const { db, call } = platform;
  const { id: fileId, position, returnCode, remark } = request;
  const { file, item, earlier, returned } = await db.read(context, async (tx) => ({
    file: await readFile(tx, fileId),
    item: await readItem(tx, fileId, position),
    earlier: await earlierSet(tx, request),
    returned: await anyReturned(tx, { fileId, positions: [position] }),
  }));
  if (earlier) return earlier;

  const { returns } = FORMATS[file.kind];
  if (returned) throw new Refusal('already_returned', `Item ${position} has been returned.`);
  if (!returns)
    throw wrongOutcome(item, `Items of ${file.kind} files are not returned. Move or reverse it.`);
  if (item.outcome !== 'posted' && item.outcome !== 'suspended') {
    throw wrongOutcome(item, 'Only one that is posted or in suspense can be returned.');
  }
  await returns.admit?.(platform, { fileId, position, returnCode }, context);

  const { postingDate: businessDate } = await call(deposits.getBusinessDay, {}, context);
  return db.transact(context, async (tx) => {
    await lockFile(tx, fileId);
    await requireRecorded(tx, [fileId]);
    await requireRightToUnblock(tx, item, context);
    await refuseWhileFinalizing(tx, { fileId, positions: [position] });
    leaveSets(tx, { fileId, positions: [position] });
    const returnSetId = await addSet(tx, {
      kind: file.kind,
      run: null,
      businessDate,
      status: 'finalizing',
    });
    tx.insert('exceptions', [
      {
        ...{ id: newId(), fileId, position, returnSetId, businessDate, returnCode, remark },
        ...{ account: packed(accountOf(item)), rejected: item.outcome === 'suspended' },
        ...{ reason: 'requested', decision: 'return', usualFee: 0n, fee: 0n },
      },
    ]);
    return returnSetId;
  });
}

export function returnJobs(platform: ClearingPlatform): JobHandler[] {
  return [
    handleJob(clearing.finalizeReturnSet, async ({ id }, context, report) => {
      await finalize(platform, { id }, { context, report });
      return showSet(platform, id, context);
    }),

    handleJob(
      clearing.returnItem,
      async (request, context, report) => {
        const id = await setOfOne(platform, request, context);
        await finalizeOrAbandon(platform, { id, run: null }, { context, report });
        return showSet(platform, id, context);
      },
      { admit: (item, context) => screenItem(platform, item, context) },
    ),

    handleJob(
      clearing.payReturnedItem,
      (request, context) => payReturned(platform, request, context),
      {
        async admit({ id, exceptionId }, context) {
          const { accountNumber } = await platform.db.read(context, async (tx) => {
            await readSet(tx, id);
            return readException(tx, id, exceptionId);
          });
          await screen(platform, [accountNumber?.member], context);
        },
      },
    ),
  ];
}
