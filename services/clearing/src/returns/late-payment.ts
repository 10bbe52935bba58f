/** The return has gone, so the credit union pays the payee by other means, from the same ledger account. */
import {
  accountNumber,
  amountOrZero,
  id as idShape,
  Refusal,
  type clearing,
  type Context,
  type Input,
} from '@estes/contracts';
import { audit, sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import { correct, throwIfRefused, type Correction } from '../corrections/correction.ts';
import { readPayments } from '../drafts/draft-store.ts';
import { readFile } from '../files/file-store.ts';
import { termsOf } from '../files/terms.ts';
import { derivedId } from '../ids.ts';
import { wrongOutcome } from '../items/item-store.ts';
import { moving, recordMove } from '../items/move.ts';
import { refuseIfTurnedAway } from '../items/sanctions.ts';
import type { ClearingPlatform } from '../platform.ts';
import { feeFor } from './defaults.ts';
import { packed, readException, viewOf, type Exception } from './exception-store.ts';
import { announce } from './finalize.ts';
import { lockSet, readSet } from './set-store.ts';

const payment = z.object({
  ...{ setId: idShape, exceptionId: idShape, reason: z.string() },
  ...{ fee: amountOrZero, payTo: accountNumber.optional() },
});

export const latePayment: Correction<z.output<typeof payment>> = {
  kind: 'late payment',
  note: payment,
  async record(tx, { fileId, note, answers: [answer] }, context) {
    const { setId, exceptionId, reason, fee, payTo } = note;
    const set = await lockSet(tx, setId);
    const before = await readException(tx, setId, exceptionId);
    if (!answer || before.decision !== 'return') return;
    const decision = answer.feeId ? 'pay_and_charge' : 'pay';
    tx.send(sql`
      update exceptions set decision = ${decision}, fee = ${answer.feeId ? fee : 0n},
        fee_id = ${answer.feeId}, pay_to = ${payTo && packed(payTo)}
      where id = ${before.id}`);
    tx.send(sql`
      update items set outcome = 'posted' where file_id = ${fileId} and position = ${before.position}`);
    if (payTo) recordMove(tx, before, payTo, answer.entryId);
    const account = payTo ?? before.accountNumber;
    const change = { before: { decision: before.decision }, after: { decision } };
    audit(
      tx,
      { ...context, reason },
      { record: 'return_decision', recordId: before.id, ...account, ...change },
    );
    announce(tx, set, await readException(tx, setId, exceptionId), answer.businessDate);
  },
};

/** A payee often presents a returned check again, and the member must not pay for it twice. */
async function refuseIfPaidSince(tx: Transaction, exception: Exception): Promise<void> {
  const { accountNumber, draftNumber, amount, reason, item } = exception;
  // Staff who pay a duplicate know of the other.
  if (!accountNumber || draftNumber === null || reason === 'duplicate_item') return;
  const payments = await readPayments(tx, [{ accountNumber, draftNumber }]);
  if (payments.some((each) => each.suffix === accountNumber.suffix && each.amount === amount)) {
    throw wrongOutcome(item, `Draft ${draftNumber} has been presented again.`);
  }
}

export async function payReturned(
  platform: ClearingPlatform,
  { id, exceptionId, reason, payTo, ...chosen }: Input<typeof clearing.payReturnedItem>,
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
  await db.read(context, (tx) => refuseIfPaidSince(tx, before));
  if (rejected !== (payTo !== undefined)) {
    throw new Refusal('invalid_request', 'payTo: is needed for a rejected item, and for no other.');
  }
  // A debit to a ledger account has none.
  const account = payTo ?? before.accountNumber;
  const fee = chosen.fee ?? feeFor('pay_and_charge', before);
  if (fee > 0n && !account) {
    throw new Refusal('invalid_request', 'fee: the item has no account to charge.');
  }

  const move = payTo && moving(item, payTo, reason);
  // The last is reversed first.
  const entries = [...(move?.reverse.entries ?? []), ...(feeId ? [feeId] : []), returnId];
  const settlement = {
    ...{ id: derivedId('pay', before.id), run: termsOf(file), partOf: before.itemId },
    ...{ reverse: { entries, reason }, post: move?.post },
    fee: account && fee > 0n ? ({ account, amount: fee, for: 'paid' } as const) : undefined,
  };
  const note = { setId: id, exceptionId, reason, fee, payTo };
  const work = { file, note, settlements: [settlement] };
  throwIfRefused(await correct(platform, latePayment, work, context));
  return viewOf(await db.read(context, (tx) => readException(tx, id, exceptionId)));
}
