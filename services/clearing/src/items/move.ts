import {
  accountNumber as accountShape,
  clearing,
  type AccountNumber,
  deposits,
} from '@estes/contracts';
import { handleJob, sql, type JobHandler } from '@estes/infra';
import { z } from 'zod';
import { correct, throwIfRefused, type Correction } from '../corrections/correction.ts';
import { lockFile, readFile } from '../files/file-store.ts';
import { termsOf } from '../files/terms.ts';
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
  const code = item.terms ? deposits.itemTerms.parse(item.terms).code : undefined;
  return {
    reverse: { entries: entriesOf(item), reason },
    post: { account, direction, amount, description, reference, effectiveDate, draftNumber, code },
  };
}

export function recordMove(
  tx: ClearingTransaction,
  { fileId, position }: Pick<ItemRow, 'fileId' | 'position'>,
  { member, suffix }: AccountNumber,
  entryId: string | undefined,
): void {
  tx.send(sql`
    update items set outcome = 'posted', member = ${member}, suffix = ${suffix},
      terms = case when terms ->> 'code' is not null then jsonb_build_object('code', terms -> 'code') end,
      parts = array_remove(parts, ${entryId}::uuid) || array_remove(array[${entryId}::uuid], null)
    where file_id = ${fileId} and position = ${position}`);
}

const destination = z.object({ position: z.int(), accountNumber: accountShape });

export const move: Correction<z.output<typeof destination>> = {
  kind: 'move',
  note: destination,
  async record(tx, { fileId, note: { position, accountNumber }, answers: [answer] }) {
    if (!answer) return;
    await lockFile(tx, fileId);
    leaveSets(tx, { fileId, positions: [position] });
    recordMove(tx, { fileId, position }, accountNumber, answer.entryId);
  },
};

export function moveJob(platform: ClearingPlatform): JobHandler {
  const { db } = platform;
  return handleJob(
    clearing.moveItem,
    async ({ id, position, accountNumber, reason }, context) => {
      const { file, item } = await db.transact(context, async (tx) => {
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
      const isThere = item.member === accountNumber.member && item.suffix === accountNumber.suffix;
      if (isThere && item.outcome === 'posted') return viewOf(item, file);

      // Each move adds an entry, so their count tells one move from the next.
      const moveId = derivedId('move', file.id, position, entriesOf(item).length);
      const settlement = {
        ...{ id: moveId, run: termsOf(file), partOf: itemIdOf(file.id, position) },
        ...moving(item, accountNumber, reason),
      };
      const work = { file, note: { position, accountNumber }, settlements: [settlement] };
      throwIfRefused(await correct(platform, move, work, context));
      return viewOf(await db.read(context, (tx) => readItem(tx, id, position)), file);
    },
    { admit: (item, context) => screenItem(platform, item, context) },
  );
}
