import { isRoutingNumber, type Cents, type fixedWidth, type PlainDate } from '@estes/contracts';
import { writeDate, writeJulianDay } from './dates.ts';
import { ADDENDA, type AddendaKind } from './layouts/addenda.ts';
import {
  entryFormat,
  isInternational,
  type ClassFields,
  type EntryClass,
  type EntryFormat,
} from './layouts/entries.ts';
import * as envelope from './layouts/envelope.ts';
import { FILL_RECORD, RECORDS_PER_BLOCK } from './limits.ts';
import { addEntry, addTotals, noTotals, type Totals } from './totals.ts';
import { SERVICE_CLASSES, TRANSACTION_CODES, type TransactionKind } from './transaction-codes.ts';

export interface FileDraft {
  /** A routing number, or up to ten characters agreed with the other party. So is `origin`. */
  readonly destination: string;
  readonly origin: string;
  readonly creationDate: PlainDate;
  /** HHMM. */
  readonly creationTime?: string;
  /** A to Z or 0 to 9. Defaults to A. */
  readonly idModifier?: string;
  readonly destinationName?: string;
  readonly originName?: string;
  readonly referenceCode?: string;
  readonly batches: readonly BatchDraft[];
}

type HeaderText = Omit<
  fixedWidth.InputOf<typeof envelope.batchHeader> &
    fixedWidth.InputOf<typeof envelope.iatBatchHeader>,
  | 'recordType'
  | 'serviceClass'
  | 'effectiveDate'
  | 'settlementDay'
  | 'originatingDfi'
  | 'batchNumber'
>;

export interface BatchDraft extends HeaderText {
  readonly entryClass: EntryClass;
  readonly companyId: string;
  readonly description: string;
  readonly effectiveDate: PlainDate;
  /** Only an operator sets this. Give it to make a file as the credit union would receive it. */
  readonly settlementDate?: PlainDate;
  /** The originating institution's routing number, or its first eight digits. Defaults to `origin`. */
  readonly originatingDfi?: string;
  readonly entries: readonly EntryDraft[];
}

export interface EntryDraft extends Omit<ClassFields, 'addendaCount'> {
  readonly transactionCode: string;
  readonly routingNumber: string;
  readonly accountNumber: string;
  readonly amountCents: Cents;
  /** Defaults to the originating DFI and the entry's place in the file. */
  readonly traceNumber?: string;
  readonly addenda?: readonly AddendaDraft[];
}

/** What ties an addenda to its entry, which the writer fills in. */
type Link = 'sequence' | 'entrySequence' | 'traceNumber';
export type AddendaDraft = {
  [K in AddendaKind]: { readonly kind: K } & Omit<fixedWidth.InputOf<(typeof ADDENDA)[K]>, Link>;
}[AddendaKind];

interface FileInProgress {
  readonly origin: string;
  readonly records: string[];
  readonly totals: Totals;
  entries: number;
}

/**
 * Writes a file of printable ASCII with its controls, trace numbers and fill, a line feed after
 * each record. A draft that no file can express throws a `RangeError`.
 */
export function writeNacha({ batches, ...header }: FileDraft): string {
  const advices = batches.filter(({ entryClass }) => entryClass === 'ADV').length;
  if (advices > 0 && advices < batches.length) {
    throw new RangeError('ADV batches need a file of their own');
  }

  const records = [writeFileHeader(header)];
  const file = { origin: header.origin, records, totals: noTotals(), entries: 0 };
  batches.forEach((batch, index) => writeBatch(file, batch, index + 1));

  const blockCount = Math.ceil((records.length + 1) / RECORDS_PER_BLOCK);
  const control = advices > 0 ? envelope.adviceFileControl : envelope.fileControl;
  records.push(control.write({ ...file.totals, batchCount: batches.length, blockCount }));
  while (records.length % RECORDS_PER_BLOCK !== 0) records.push(FILL_RECORD);
  return `${records.join('\n')}\n`;
}

function writeFileHeader(header: Omit<FileDraft, 'batches'>): string {
  const { creationTime = '', idModifier = 'A' } = header;
  if (!/^(([01]\d|2[0-3])[0-5]\d)?$/.test(creationTime) || !/^[A-Z0-9]$/.test(idModifier)) {
    throw new RangeError('creationTime must be HHMM, and idModifier one of A to Z or 0 to 9');
  }
  return envelope.fileHeader.write({
    ...header,
    priorityCode: '01',
    destination: header.destination.padStart(10),
    origin: header.origin.padStart(10),
    creationDate: writeDate(header.creationDate),
    idModifier,
  });
}

function writeBatch(file: FileInProgress, batch: BatchDraft, batchNumber: number): void {
  if (batch.entries.length === 0) throw new RangeError(`Batch ${batchNumber} has no entries`);
  const advices = batch.entryClass === 'ADV';
  const international = isInternational(batch.entryClass, batch.iatIndicator);
  const format = entryFormat(batch.entryClass, international);
  const originator = batch.originatingDfi ?? file.origin;
  const shared = {
    serviceClass: serviceClassOf(batch),
    companyId: batch.companyId,
    originatingDfi: isRoutingNumber(originator) ? originator.slice(0, 8) : originator,
    batchNumber,
  };

  file.records.push(
    (international ? envelope.iatBatchHeader : envelope.batchHeader).write({
      ...batch,
      ...shared,
      originatorStatus: batch.originatorStatus ?? (advices ? '0' : '1'),
      effectiveDate: writeDate(batch.effectiveDate),
      settlementDay: batch.settlementDate && writeJulianDay(batch.settlementDate),
    }),
  );

  const totals = noTotals();
  for (const entry of batch.entries) {
    const sequence = String(++file.entries).padStart(7, '0');
    const traceNumber = entry.traceNumber ?? shared.originatingDfi + sequence;
    file.records.push(...writeEntry(entry, traceNumber, format));
    const { routingNumber, amountCents, addenda = [] } = entry;
    const counted = { amountCents, direction: kindOf(entry, batch).direction };
    addEntry(totals, routingNumber.slice(0, 8), counted, addenda.length);
  }
  addTotals(file.totals, totals);

  const control = advices ? envelope.adviceBatchControl : envelope.batchControl;
  file.records.push(control.write({ ...shared, ...totals }));
}

function serviceClassOf(batch: BatchDraft): string {
  if (batch.entryClass === 'ADV') return SERVICE_CLASSES.advices;
  const [direction, other] = new Set(batch.entries.map((entry) => kindOf(entry, batch).direction));
  return SERVICE_CLASSES[direction && !other ? direction : 'mixed'];
}

function kindOf({ transactionCode, amountCents }: EntryDraft, batch: BatchDraft): TransactionKind {
  const kind = TRANSACTION_CODES.get(transactionCode);
  if (!kind || (kind.purpose === 'advice') !== (batch.entryClass === 'ADV')) {
    throw new RangeError(`${transactionCode} is no transaction code for ${batch.entryClass}`);
  }
  const notice = ['prenote', 'zeroDollar'].includes(kind.purpose) || batch.entryClass === 'COR';
  if (notice && amountCents !== 0n) {
    throw new RangeError(
      `A ${batch.entryClass} entry with code ${transactionCode} must be for 0.00`,
    );
  }
  return kind;
}

function writeEntry(entry: EntryDraft, traceNumber: string, format: EntryFormat): string[] {
  const { routingNumber, addenda = [] } = entry;
  if (!isRoutingNumber(routingNumber))
    throw new RangeError(`${routingNumber} is no routing number`);
  if (addenda.filter((one) => !('originalTrace' in one)).length > format.maxAddenda) {
    throw new RangeError(`Entry ${traceNumber} may have at most ${format.maxAddenda} addenda`);
  }

  const detail = format.layout.write({
    receivingDfi: routingNumber.slice(0, 8),
    checkDigit: routingNumber.slice(8),
    addendaCount: String(addenda.length).padStart(4, '0'),
    hasAddenda: addenda.length > 0,
    ...entry,
    traceNumber,
  });
  return [detail, ...writeAddenda(addenda, traceNumber)];
}

function* writeAddenda(addenda: readonly AddendaDraft[], traceNumber: string): Generator<string> {
  const written = new Map<AddendaKind, number>();
  for (const draft of addenda) {
    const sequence = (written.get(draft.kind) ?? 0) + 1;
    written.set(draft.kind, sequence);
    // `AddendaDraft` pairs each kind with its layout's fields, which the compiler cannot follow.
    const layout = ADDENDA[draft.kind] as { write(values: object): string };
    yield layout.write({ ...draft, sequence, entrySequence: traceNumber.slice(-7), traceNumber });
  }
}
