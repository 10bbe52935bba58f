import { plainDate, type PlainDate } from '@estes/contracts';
import type { NachaEntry, NachaSummary } from './index.ts';
import { readNacha, type NachaContent } from './reader.ts';
import {
  writeNacha,
  type AddendaDraft,
  type BatchDraft,
  type EntryDraft,
  type FileDraft,
} from './writer.ts';

export const on = (date: string): PlainDate => plainDate.parse(date);

/** A record from the text at each starting position, counted from 1 as the standard counts. */
export function record(textAt: Record<number, string>, base = ' '.repeat(94)): string {
  return Object.entries(textAt).reduce(
    (text, [position, value]) =>
      text.slice(0, +position - 1) + value + text.slice(+position - 1 + value.length),
    base,
  );
}

/** A credit of 1,840.00 and a debit of 25.50, made without the writer. The hash is 2 × 32228086. */
export const PAYROLL: readonly string[] = [
  record({ 1: '101 322280867 0110000152703040930A094101', 41: 'MESA CU', 64: 'OPERATOR' }),
  record({ 1: '5200ACME', 41: '1234567890PPDPAYROLL', 70: '2703050641011000010000001' }),
  record({
    1: '6223222808674658170',
    30: '0000184000E-17',
    55: 'RENE SAMPLE',
    79: '1011000010000001',
  }),
  record({ 1: '705MARCH', 84: '00010000001' }),
  record({ 1: '6373222808674658100', 30: '0000002550', 55: 'PAT SAMPLE', 79: '0011000010000002' }),
  record({
    1: '82000000030064456172000000002550000000184000',
    45: '1234567890',
    80: '011000010000001',
  }),
  record({ 1: '9000001000001000000030064456172000000002550000000184000' }),
  ...Array<string>(3).fill('9'.repeat(94)),
];

export const fileOf = (lines: readonly string[], end = '\n'): string => lines.join(end) + end;

export function payrollWith(line: number, textAt: Record<number, string>): string[] {
  return PAYROLL.map((text, index) => (index + 1 === line ? record(textAt, text) : text));
}

export const ENTRY: EntryDraft = {
  transactionCode: '22',
  routingNumber: '322280867',
  accountNumber: '4658170',
  amountCents: 1_840_00n,
};

export function draftOf(...batches: Partial<BatchDraft>[]): FileDraft {
  return {
    destination: '322280867',
    origin: '011000015',
    creationDate: on('2027-03-04'),
    batches: batches.map((batch) => ({
      entryClass: 'PPD',
      companyName: 'ACME',
      companyId: '1234567890',
      description: 'PAYROLL',
      effectiveDate: on('2027-03-05'),
      entries: [ENTRY],
      ...batch,
    })),
  };
}

export const IAT_ADDENDA: readonly AddendaDraft[] = [
  { kind: 'iatPayment', transactionType: 'SAL', receiverName: 'RENE SAMPLE' },
  { kind: 'iatOriginator', name: 'ACME GMBH' },
  { kind: 'iatOriginatorPlace' },
  { kind: 'iatOriginatingBank', name: 'SAMPLE BANK AG' },
  { kind: 'iatReceivingBank', name: 'MESA CU' },
  { kind: 'iatReceiver' },
  { kind: 'iatReceiverPlace' },
];

/** One entry, as the reader gives it once it has settled. */
export async function received(
  entry: Partial<EntryDraft> = {},
  batch: Partial<BatchDraft> = {},
): Promise<NachaEntry> {
  const addenda = batch.entryClass === 'IAT' ? IAT_ADDENDA : [];
  const entries = [{ ...ENTRY, addenda, ...entry }];
  const settlementDate = batch.effectiveDate ?? on('2027-03-05');
  const draft = draftOf({ settlementDate, ...batch, entries });
  const { read } = await readAll(writeNacha({ ...draft, creationDate: settlementDate }));
  return read[0] as NachaEntry;
}

export async function readAll(
  content: NachaContent,
): Promise<NachaSummary & { read: NachaEntry[] }> {
  const read: NachaEntry[] = [];
  for await (const item of readNacha(content)) {
    if (item.kind === 'entry') read.push(item.entry);
    if (item.kind === 'summary') return { ...item.summary, read };
  }
  throw new Error('no summary');
}
