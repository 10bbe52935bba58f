import { fixedWidth } from '@estes/contracts';
import { RECORD_LENGTH } from '../limits.ts';

const { cents, count, digits, layout, literal, text } = fixedWidth;

export const fileHeader = layout(RECORD_LENGTH, {
  recordType: literal('1'),
  priorityCode: text(2),
  /** Usually a blank and a routing number, but the two parties may agree on any ten characters. */
  destination: text(10),
  origin: text(10),
  /** YYMMDD. */
  creationDate: digits(6),
  /** HHMM, or blank. */
  creationTime: text(4),
  /** Tells apart the files that one sender makes on one day. */
  idModifier: text(1),
  recordSize: literal('094'),
  blockingFactor: literal('10'),
  formatCode: literal('1'),
  destinationName: text(23, { truncate: true }),
  originName: text(23, { truncate: true }),
  referenceCode: text(8),
});

const batchOpening = { recordType: literal('5'), serviceClass: digits(3) };
const batchOriginator = {
  companyId: text(10),
  entryClass: text(3),
  description: text(10, { truncate: true }),
};
const batchIdentity = { originatingDfi: digits(8), batchNumber: count(7) };
const batchClosing = {
  /** YYMMDD, as the originator asked. Operators pass on blank and impossible dates. */
  effectiveDate: text(6),
  /** The day of the year on which the operator settles the batch. Blank until it has done so. */
  settlementDay: text(3),
  /** 1 for a financial institution, 2 for a federal agency, 0 for an operator's advices. */
  originatorStatus: text(1),
  ...batchIdentity,
};

export const batchHeader = layout(RECORD_LENGTH, {
  ...batchOpening,
  companyName: text(16, { truncate: true }),
  discretionaryData: text(20),
  ...batchOriginator,
  descriptiveDate: text(6),
  ...batchClosing,
});

export const iatBatchHeader = layout(RECORD_LENGTH, {
  ...batchOpening,
  /** `IATCOR` on a notification of change, and otherwise blank. */
  iatIndicator: text(16),
  /** FF, FV or VF: whether the amounts sent and received are fixed or variable. */
  exchangeIndicator: text(2),
  exchangeReferenceIndicator: text(1),
  exchangeReference: text(15),
  destinationCountry: text(2),
  ...batchOriginator,
  originatingCurrency: text(3),
  destinationCurrency: text(3),
  ...batchClosing,
});

const batchCounts = {
  recordType: literal('8'),
  serviceClass: digits(3),
  entryAndAddendaCount: count(6),
  /** The last ten digits of the sum of the entries' eight-digit receiving DFI numbers. */
  entryHash: count(10),
};

export const batchControl = layout(RECORD_LENGTH, {
  ...batchCounts,
  totalDebit: cents(12),
  totalCredit: cents(12),
  companyId: text(10),
  authenticationCode: text(19),
  reserved: text(6),
  ...batchIdentity,
});

export const adviceBatchControl = layout(RECORD_LENGTH, {
  ...batchCounts,
  totalDebit: cents(20),
  totalCredit: cents(20),
  operatorData: text(19),
  ...batchIdentity,
});

const fileCounts = {
  recordType: literal('9'),
  batchCount: count(6),
  blockCount: count(6),
  entryAndAddendaCount: count(8),
  entryHash: count(10),
};

export const fileControl = layout(RECORD_LENGTH, {
  ...fileCounts,
  totalDebit: cents(12),
  totalCredit: cents(12),
  reserved: text(39),
});

export const adviceFileControl = layout(RECORD_LENGTH, {
  ...fileCounts,
  totalDebit: cents(20),
  totalCredit: cents(20),
  reserved: text(23),
});
