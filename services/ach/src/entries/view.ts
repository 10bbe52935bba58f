import { ach, formatCents, type AccountNumber } from '@estes/contracts';
import type { Addenda } from '../nacha/index.ts';
import type { KeptEntry } from './entry-store.ts';

/** An addenda's fields as text, less those that are blank. */
function fieldsOf({ recordType, ...addenda }: Addenda): Record<string, string> {
  const fields: Record<string, string> = {};
  for (const [name, value] of Object.entries<string | number | bigint | null>(addenda)) {
    if (value === null || value === '') continue;
    fields[name] = typeof value === 'bigint' ? formatCents(value) : String(value);
  }
  return fields;
}

export function entryView(
  { entry, foundBy, sameDayWindow }: KeptEntry,
  mostAddenda = ach.MAX_LISTED_ADDENDA,
): ach.Entry {
  const { batch, addenda } = entry;
  const domestic = 'companyName' in batch.fields ? batch.fields : undefined;
  return {
    line: entry.line,
    entryClass: batch.entryClass,
    transactionCode: entry.transactionCode,
    traceNumber: entry.traceNumber,
    routingNumber: entry.routingNumber,
    originatingDfi: batch.fields.originatingDfi,
    companyName: entry.companyName,
    companyId: batch.companyId,
    companyDiscretionaryData: domestic?.discretionaryData ?? '',
    entryDescription: batch.description,
    descriptiveDate: domestic?.descriptiveDate ?? '',
    effectiveDate: batch.effectiveDate ?? null,
    accountNumber: entry.accountNumber,
    name: entry.name,
    identification: entry.identification,
    discretionaryData: entry.fields.discretionaryData ?? entry.fields.paymentType ?? '',
    checkSerial: entry.checkSerial,
    addendaCount: addenda.length,
    addenda: addenda.slice(0, mostAddenda).map(fieldsOf),
    foundBy,
    sameDayWindow,
  };
}

export const accountIn = (row: {
  member: number | null;
  suffix: number | null;
}): AccountNumber | null =>
  row.member === null || row.suffix === null ? null : { member: row.member, suffix: row.suffix };
