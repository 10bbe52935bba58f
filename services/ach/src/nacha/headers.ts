import type { fixedWidth, PlainDate } from '@estes/contracts';
import { readDate, settlementOf, type Settlement } from './dates.ts';
import type { Findings } from './findings.ts';
import type { NachaRecord } from './framing.ts';
import { isEntryClass, isInternational } from './layouts/entries.ts';
import { batchHeader, fileHeader, iatBatchHeader } from './layouts/envelope.ts';
import { SERVICE_CLASSES } from './transaction-codes.ts';

export interface NachaHeader extends Omit<fixedWidth.RecordOf<typeof fileHeader>, 'creationDate'> {
  readonly creationDate: PlainDate;
}

export type BatchFields = fixedWidth.RecordOf<typeof batchHeader | typeof iatBatchHeader>;

export interface NachaBatch {
  readonly line: number;
  readonly batchNumber: number;
  readonly entryClass: string;
  /** IAT, or a notification of change to an IAT entry. */
  readonly international: boolean;
  readonly companyId: string;
  readonly description: string;
  readonly effectiveDate: PlainDate | undefined;
  readonly settlementDate: PlainDate;
  /** The batch header as sent. */
  readonly fields: BatchFields;
  readonly record: string;
}

export function readFileHeader(
  { line, text }: NachaRecord,
  findings: Findings,
): NachaHeader | undefined {
  const fields = findings.accept(fileHeader.read(text), line);
  if (!fields) return undefined;
  const creationDate = readDate(fields.creationDate);
  if (creationDate) return { ...fields, creationDate };
  // Settlement dates and the check for duplicates both rest on it.
  const message = 'must be a real date written YYMMDD';
  findings.refuse({ line, field: 'creationDate', message, stated: fields.creationDate });
  return undefined;
}

/** What must be known of a batch to choose its layouts, even when its header has faults. */
export function batchClassOf(text: string): Pick<NachaBatch, 'entryClass' | 'international'> {
  const entryClass = text.slice(50, 53);
  return { entryClass, international: isInternational(entryClass, text.slice(4, 20).trim()) };
}

export function readBatchHeader(
  { line, text }: NachaRecord,
  fileDate: PlainDate | undefined,
  findings: Findings,
): NachaBatch | undefined {
  const { international } = batchClassOf(text);
  const layout = international ? iatBatchHeader : batchHeader;
  const fields = findings.accept<BatchFields>(layout.read(text), line);
  if (!fields || !fileDate) return undefined;

  const settlement = settlementOf(fields, fileDate);
  for (const [field, message] of doubtsAbout(fields, settlement)) {
    findings.warn({ line, field, message, stated: fields[field] });
  }
  return {
    line,
    batchNumber: fields.batchNumber,
    entryClass: fields.entryClass,
    international,
    companyId: fields.companyId,
    description: fields.description,
    effectiveDate: readDate(fields.effectiveDate),
    settlementDate: settlement.date,
    fields,
    record: text,
  };
}

function* doubtsAbout(
  fields: BatchFields,
  { date, source }: Settlement,
): Generator<[Exclude<keyof BatchFields, 'batchNumber'>, string]> {
  if (!Object.values<string>(SERVICE_CLASSES).includes(fields.serviceClass)) {
    yield ['serviceClass', 'is not 200, 220, 225 or 280'];
  }
  if (!isEntryClass(fields.entryClass)) {
    yield ['entryClass', 'is not a known class, so the entries are read as PPD entries are'];
  }
  if (source !== 'settlementDay' && fields.settlementDay !== '') {
    yield ['settlementDay', `is no day near the file's date, so the batch settles on ${date}`];
  }
  // An enrollment moves no money, and is sent with no date.
  if (source === 'fileDate' && fields.entryClass !== 'ENR') {
    yield ['effectiveDate', `is not a date, so the batch settles on ${date}`];
  }
}
