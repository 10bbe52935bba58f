/** A return's money goes to suspense with its file, and from there to the funding account. */
import { clearing, isOutage, isRefusal, type Context, type PlainDate } from '@estes/contracts';
import { sql, type Platform } from '@estes/infra';
import { closeFollowUp } from '../../follow-ups/follow-up-store.ts';
import { isSame } from '../companies/funding.ts';
import { readMovements, type StoredMovement } from '../sending/movements.ts';

/** Says whether it is settled, one way or the other. It is not while its item has yet to post. */
async function passOn(
  { db, call }: Platform,
  context: Context,
  movement: StoredMovement,
): Promise<boolean> {
  const { id, payment, fileId, filePosition: position, member, suffix } = movement;
  if (fileId === null || position === null || member === null || suffix === null) return false;
  const accountNumber = { member, suffix };
  let obstacle: string | null = null;
  let transactionId = id;
  try {
    const item = await call(clearing.findItem, { fileId, position }, context);
    if (item.outcome === 'waiting') return false;
    transactionId = item.id;
    const isThere = item.accountNumber !== null && isSame(item.accountNumber, accountNumber);
    if (item.outcome === 'suspended') {
      const move = { id: fileId, position, accountNumber, reason: movement.description };
      await call(clearing.moveItem, move, context);
    } else if (item.outcome !== 'posted' || !isThere) obstacle = 'wrong_item_outcome';
  } catch (error) {
    if (!isRefusal(error) || isOutage(error) || error.code === 'internal_error') throw error;
    obstacle = error.code;
  }
  await db.transact(context, (tx) => {
    tx.send(sql`
      update movements set transaction_id = ${transactionId}, suspended = ${obstacle}
      where id = ${id} and transaction_id is null`);
    // What the account would not take stays with staff.
    if (obstacle === null) closeFollowUp(tx, { fileId, position }, `Applied to payment ${payment}`);
  });
  return true;
}

/** It waits for jobs of `clearing`, which wait for ours, so it must never run within a job. */
export async function passOnReturns(
  platform: Platform,
  context: Context,
  postingDate: PlainDate,
): Promise<number> {
  const clauses = sql`
    where transaction_id is null and due_on <= ${postingDate} and purpose = 'return' order by id`;
  let settled = 0;
  for (const movement of await platform.db.read(context, (tx) => readMovements(tx, clauses))) {
    settled += Number(await passOn(platform, context, movement));
  }
  return settled;
}
