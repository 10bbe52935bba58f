/** The reversal of a company's own file repeats its batches and entries, each the other way. */
import {
  batchCopy,
  batchReader,
  entryCopy,
  transactionCodeFor,
  type BatchDraft,
  type EntryDraft,
} from '../../nacha/index.ts';
import type { StoredPayment } from '../payments/payment-store.ts';

export function reversingBatches(
  { entries, date }: Pick<StoredPayment, 'entries' | 'date'>,
  { routingNumber, traceNumbers }: { routingNumber: string; traceNumbers: readonly string[] },
): BatchDraft[] {
  const batches = new Map<string, BatchDraft & { entries: EntryDraft[] }>();
  for (const [at, { own }] of entries.entries()) {
    if (!own?.asSent) throw new Error(`Entry ${at + 1} of a reversal has no original.`);
    const { header, records } = own.asSent;
    const original = batchReader({ line: 1, text: header }, date)({ line: 2, records });
    const batch = batches.get(header) ?? {
      ...batchCopy(original.batch),
      ...{ description: 'REVERSAL', effectiveDate: date, originatingDfi: routingNumber },
      entries: [],
    };
    batches.set(header, batch);
    batch.entries.push({
      ...entryCopy(original),
      transactionCode: transactionCodeFor({ ...original, direction: own.direction }) ?? '',
      traceNumber: traceNumbers[at],
    });
  }
  return [...batches.values()];
}
