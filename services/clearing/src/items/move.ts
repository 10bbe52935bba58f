import { clearing, deposits, Refusal, type AccountNumber, type Context } from '@estes/contracts';
import { handleJob, sql, type JobHandler } from '@estes/infra';
import { lockFile, readFile, type ReceivedFile } from '../files/file-store.ts';
import { termsOf, throughChannelOf } from '../files/terms.ts';
import { derivedId, itemIdOf } from '../ids.ts';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';
import { leaveSets, refuseWhileFinalizing } from '../returns/exception-store.ts';
import { entriesOf, readItem, viewOf, wrongOutcome, type ItemRow } from './item-store.ts';
import { refuseIfTurnedAway, requireRightToUnblock } from './sanctions.ts';
import { screenItem } from './screening.ts';

/** The part of a settlement that takes an item from wherever it is, and posts it to that account. */
export function moving(
  item: ItemRow,
  account: AccountNumber,
  reason: string,
): Required<Pick<deposits.Settlement, 'reverse' | 'post'>> {
  const { direction, amount, description, reference, settlementDate: effectiveDate } = item;
  const draftNumber = item.draftNumber === null ? undefined : Number(item.draftNumber);
  return {
    reverse: { entries: entriesOf(item), reason },
    post: { account, direction, amount, description, reference, effectiveDate, draftNumber },
  };
}

export function recordMove(
  tx: ClearingTransaction,
  { fileId, position }: Pick<ItemRow, 'fileId' | 'position'>,
  { member, suffix }: AccountNumber,
  entryId: string | undefined,
): void {
  tx.send(sql`
    update items set outcome = 'posted', member = ${member}, suffix = ${suffix}, terms = null,
      parts = array_remove(parts, ${entryId}::uuid) || array_remove(array[${entryId}::uuid], null)
    where file_id = ${fileId} and position = ${position}`);
}

/** Carries out one settlement, and throws its refusal. */
export async function settleOne(
  { call }: ClearingPlatform,
  { file, item }: { file: ReceivedFile; item: ItemRow },
  steps: Omit<deposits.Settlement, 'run' | 'partOf'>,
  context: Context,
): Promise<deposits.Settled> {
  const settlements = [{ ...steps, run: termsOf(file), partOf: itemIdOf(file.id, item.position) }];
  const within = throughChannelOf(file.kind, context);
  const [settled] = await call(deposits.settleItems, { settlements }, within);
  if (!settled) throw new Error('A settlement went unanswered.');
  if (settled.refused) throw new Refusal(settled.refused.code, settled.refused.detail);
  return settled;
}

export function moveJob(platform: ClearingPlatform): JobHandler {
  const { db } = platform;
  return handleJob(
    clearing.moveItem,
    async ({ id, position, accountNumber, reason }, context) => {
      const found = await db.transact(context, async (tx) => {
        const [file, item] = [await readFile(tx, id), await readItem(tx, id, position)];
        if (item.outcome !== 'posted' && item.outcome !== 'suspended') {
          throw wrongOutcome(item, 'Only one that is posted or in suspense can be moved.');
        }
        if (item.amount === 0n) throw wrongOutcome(item, 'It has no amount to move.');
        refuseIfTurnedAway(item);
        await requireRightToUnblock(tx, item, context);
        await refuseWhileFinalizing(tx, { fileId: id, positions: [position] });
        return { file, item };
      });
      const { file, item } = found;
      const isThere = item.member === accountNumber.member && item.suffix === accountNumber.suffix;
      if (isThere && item.outcome === 'posted') return viewOf(item, file);

      // Each move adds an entry, so their count tells one move from the next.
      const moveId = derivedId('move', file.id, position, entriesOf(item).length);
      const steps = { id: moveId, ...moving(item, accountNumber, reason) };
      const { entryId } = await settleOne(platform, found, steps, context);
      return db.transact(context, async (tx) => {
        await lockFile(tx, id);
        leaveSets(tx, { fileId: id, positions: [position] });
        recordMove(tx, item, accountNumber, entryId);
        return viewOf(await readItem(tx, id, position), file);
      });
    },
    { admit: (item, context) => screenItem(platform, item, context) },
  );
}
