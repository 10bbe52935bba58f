import { clearing, deposits, isRefusal, Refusal, type Context, type Input } from '@estes/contracts';
import { audit, handleJob, newId, sql, type JobHandler } from '@estes/infra';
import { lockFile, readFile } from '../files/file-store.ts';
import { FORMATS } from '../formats.ts';
import { derivedId } from '../ids.ts';
import { accountOf, readItem, wrongOutcome } from '../items/item-store.ts';
import { moving, recordMove, settleOne } from '../items/move.ts';
import { refuseIfTurnedAway, requireRightToUnblock } from '../items/sanctions.ts';
import { screen, screenItem } from '../items/screening.ts';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';
import { feeFor } from './defaults.ts';
import {
  anyReturned,
  leaveSets,
  packed,
  readException,
  refuseWhileFinalizing,
  viewOf,
} from './exception-store.ts';
import { announce, finalize } from './finalize.ts';
import { showSet } from './handlers.ts';
import { addSet, lockSet, readSet } from './set-store.ts';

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

/** A set of one whose return was refused has moved nothing, and would bar every other remedy. */
async function abandon(tx: ClearingTransaction, id: string): Promise<void> {
  await lockSet(tx, id);
  tx.send(sql`delete from exceptions where return_set_id = ${id} and not settled`);
  tx.send(sql`
    delete from return_sets
    where id = ${id} and not exists (select from exceptions where return_set_id = ${id})`);
}

/** The return has gone, so the credit union pays the payee by other means, from the same ledger account. */
async function payReturned(
  platform: ClearingPlatform,
  { id, exceptionId, reason, ...chosen }: Input<typeof clearing.payReturnedItem>,
  context: Context,
): Promise<clearing.Exception> {
  const { db } = platform;
  const { set, before, file } = await db.read(context, async (tx) => {
    const [set, before] = [await readSet(tx, id), await readException(tx, id, exceptionId)];
    return { set, before, file: await readFile(tx, before.fileId) };
  });
  const { item, rejected, returnId, feeId } = before;
  if (before.settled && before.decision !== 'return' && returnId) return viewOf(before);
  if (set.status !== 'finalized' || !returnId || item.direction !== 'debit' || file.withdrawn) {
    throw wrongOutcome(item, 'Only a debit that this set has returned can be paid after all.');
  }
  refuseIfTurnedAway(item);
  const payTo = rejected ? chosen.payTo : undefined;
  const account = rejected ? payTo : before.accountNumber;
  if (!account || payTo !== chosen.payTo) {
    throw new Refusal('invalid_request', 'payTo: is needed for a rejected item, and for no other.');
  }

  const fee = chosen.fee ?? feeFor('pay_and_charge', before);
  const move = payTo && moving(item, payTo, reason);
  // The last is reversed first.
  const entries = [...(move?.reverse.entries ?? []), ...(feeId ? [feeId] : []), returnId];
  const steps = {
    ...{ id: derivedId('pay', before.id), reverse: { entries, reason }, post: move?.post },
    fee: fee > 0n ? ({ account, amount: fee, for: 'paid' } as const) : undefined,
  };
  const answer = await settleOne(platform, { file, item }, steps, context);

  return db.transact(context, async (tx) => {
    await lockSet(tx, id);
    const decision = answer.feeId ? 'pay_and_charge' : 'pay';
    tx.send(sql`
      update exceptions set decision = ${decision}, fee = ${answer.feeId ? fee : 0n},
        fee_id = ${answer.feeId}, pay_to = ${payTo && packed(payTo)}
      where id = ${before.id}`);
    tx.send(
      sql`update items set outcome = 'posted' where file_id = ${file.id} and position = ${item.position}`,
    );
    if (payTo) recordMove(tx, item, payTo, answer.entryId);
    const after = await readException(tx, id, exceptionId);
    const change = { before: { decision: before.decision }, after: { decision } };
    audit(
      tx,
      { ...context, reason },
      { record: 'return_decision', recordId: before.id, ...account, ...change },
    );
    announce(tx, set, after, answer.businessDate);
    return viewOf(after);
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
        await finalize(platform, { id }, { context, report }).catch(async (error: unknown) => {
          if (isRefusal(error, 'wrong_item_outcome')) {
            await platform.db.transact(context, (tx) => abandon(tx, id));
          }
          throw error;
        });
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
