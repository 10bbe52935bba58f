/** The only debit that a loan takes is the reversal of a payment that it has had. */
import { clearing, isRefusal, type Context } from '@estes/contracts';
import type { Call } from '@estes/infra';
import { isSameAccount } from '../cross-references/splits.ts';
import type { NachaEntry } from '../nacha/index.ts';
import type { Original } from './originals.ts';
import { reversesLoanPayment, type Facts, type Located } from './placement.ts';

export async function readLoanPayments(
  call: Call,
  located: readonly Located[],
  take: (reversal: NachaEntry) => Original | undefined,
  context: Context,
): Promise<Facts['paymentUndoneBy']> {
  const payments = new Map<NachaEntry, string>();
  for (const { entry, found } of located.filter(reversesLoanPayment)) {
    const place = take(entry)?.place;
    if (!place || !found) continue;
    try {
      const { id, outcome, reason, accountNumber } = await call(clearing.findItem, place, context);
      const stands = outcome === 'posted' || (outcome === 'waiting' && !reason);
      if (stands && accountNumber && isSameAccount(accountNumber, found.account)) {
        payments.set(entry, id);
      }
    } catch (error) {
      // Its file is being balanced.
      if (!isRefusal(error, 'item_not_found')) throw error;
    }
  }
  return (reversal) => payments.get(reversal);
}
