/** What was read, as the writer takes it. A return is a copy of its entry with a few changes. */
import type { NachaEntry } from './entry.ts';
import type { NachaBatch } from './headers.ts';
import type { EntryClass } from './layouts/entries.ts';
import type { BatchDraft, EntryDraft } from './writer.ts';

const NOT_ASCII = /[^ -~]/g;

/** One character for one, so that whatever fitted its field when it was read still fits. */
function plainLetter(character: string): string {
  const [base = ''] = character.normalize('NFD');
  return /[ -~]/.test(base) ? base : '?';
}

export function copyOf<T extends object>(fields: T): T {
  const copied = Object.entries(fields).map(([name, value]: [string, unknown]) => [
    name,
    typeof value === 'string' ? value.replace(NOT_ASCII, plainLetter) : value,
  ]);
  return Object.fromEntries(copied) as T;
}

export function batchCopy(batch: NachaBatch): Omit<BatchDraft, 'entries'> {
  const { serviceClass, settlementDay, batchNumber, ...header } = copyOf(batch.fields);
  return {
    ...header,
    entryClass: header.entryClass as EntryClass,
    effectiveDate: batch.effectiveDate ?? batch.settlementDate,
    settlementDate: settlementDay === '' ? undefined : batch.settlementDate,
  };
}

export function entryCopy({ fields, routingNumber, addenda }: NachaEntry): EntryDraft {
  const { receivingDfi, checkDigit, hasAddenda, addendaCount, ...detail } = copyOf(fields);
  return { ...detail, routingNumber, addenda: addenda.map(copyOf) };
}
