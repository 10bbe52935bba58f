import type { Cents, PlainDate } from '@estes/contracts';
import type { NachaBatch } from './headers.ts';
import type { Addenda } from './layouts/addenda.ts';
import type { EntryFields } from './layouts/entries.ts';
import type { TransactionKind } from './transaction-codes.ts';

/** An entry in the same terms whatever its class. Text that a class lacks is empty. */
export interface NachaEntry extends TransactionKind {
  readonly line: number;
  readonly batch: NachaBatch;
  readonly transactionCode: string;
  /** The receiving institution's nine digits as sent, even if the check digit is wrong. */
  readonly routingNumber: string;
  /** As sent, less the blanks around it. */
  readonly accountNumber: string;
  readonly amountCents: Cents;
  /** The receiver's. */
  readonly name: string;
  readonly identification: string;
  /** The originator's name, which an IAT entry carries in its addenda and not in its batch. */
  readonly companyName: string;
  readonly traceNumber: string;
  readonly checkSerial: string;
  readonly settlementDate: PlainDate;
  readonly addenda: readonly Addenda[];
  /** The entry detail record as sent. */
  readonly fields: EntryFields;
  /** Its detail record and addenda, character for character. */
  readonly records: readonly string[];
}

/** An entry detail record and the addenda read so far. */
export interface EntryRecords {
  readonly line: number;
  readonly fields: EntryFields;
  readonly kind: TransactionKind;
  readonly addenda: Addenda[];
  readonly records: string[];
}

export function toEntry(
  { line, fields, kind, addenda, records }: EntryRecords,
  batch: NachaBatch,
): NachaEntry {
  return {
    line,
    batch,
    transactionCode: fields.transactionCode,
    direction: kind.direction,
    accountKind: kind.accountKind,
    purpose: kind.purpose,
    routingNumber: fields.receivingDfi + fields.checkDigit,
    accountNumber: fields.accountNumber,
    amountCents: fields.amountCents,
    name: fields.name ?? addenda.find((one) => one.kind === 'iatPayment')?.receiverName ?? '',
    identification:
      fields.identification ??
      addenda.find((one) => one.kind === 'iatReceiver')?.identification ??
      '',
    companyName:
      'companyName' in batch.fields
        ? batch.fields.companyName
        : (addenda.find((one) => one.kind === 'iatOriginator')?.name ?? ''),
    traceNumber: fields.traceNumber,
    checkSerial: fields.checkSerial ?? '',
    settlementDate: batch.settlementDate,
    addenda,
    fields,
    records,
  };
}
