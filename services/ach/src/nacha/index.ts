export { batchCopy, copyOf, entryCopy } from './copies.ts';
export { readDate, settlementOf, writeDate, writeJulianDay, type Settlement } from './dates.ts';
export type { NachaEntry } from './entry.ts';
export type { NachaItem, NachaSummary } from './file-parser.ts';
export { describeFinding, type Finding } from './findings.ts';
export type { NachaBatch, NachaHeader } from './headers.ts';
export type { NachaIdentity } from './identity.ts';
export type { Addenda } from './layouts/addenda.ts';
export type { EntryClass } from './layouts/entries.ts';
export { NACHA_LIMITS } from './limits.ts';
export { PartWriter } from './part-writer.ts';
export { batchReader } from './reread.ts';
export {
  inspectNacha,
  readNacha,
  readNachaInPieces,
  type NachaContent,
  type ReadOptions,
} from './reader.ts';
export {
  TRANSACTION_CODES,
  transactionCodeFor,
  type TransactionKind,
} from './transaction-codes.ts';
export { writeNacha } from './writer.ts';
export type { AddendaDraft, BatchDraft, EntryDraft, FileDraft } from './writer.ts';
