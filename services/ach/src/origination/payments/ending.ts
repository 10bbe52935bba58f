import { sql } from '@estes/infra';
import type { Desk } from '../desk.ts';
import { addMovements, refundOf } from '../sending/movements.ts';
import { writePayment, type StoredPayment } from './payment-store.ts';
import { followPrenotes } from './prenotes.ts';

interface Ending extends Partial<Pick<StoredPayment, 'reviewedBy'>> {
  readonly status: 'cancelled' | 'declined' | 'failed';
  readonly reason: string;
}

/** Ends a payment that will never be sent, and undoes whatever was done for it. */
export async function endPayment(
  desk: Desk,
  before: StoredPayment,
  ending: Ending,
): Promise<StoredPayment> {
  const { tx } = desk;
  const after = writePayment(desk, { before, after: { ...before, ...ending } });
  if (before.prefunded) addMovements(tx, [refundOf(before, desk.postingDate)]);
  if (before.reverses) {
    tx.send(sql`
      update sent_entries set reversed_by = null
      where payment = ${before.reverses} and reversed_by = ${before.id}`);
  }
  await followPrenotes(desk, after);
  return after;
}
