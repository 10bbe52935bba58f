import { formatCents, type Cents } from '@estes/contracts';
import type { Finding } from './findings.ts';
import type { Direction } from './transaction-codes.ts';

const HASH_MODULUS = 10_000_000_000;

/** What a batch control and a file control both state, under the names of their fields. */
export interface Totals {
  entryAndAddendaCount: number;
  entryHash: number;
  totalDebit: Cents;
  totalCredit: Cents;
}

export function noTotals(): Totals {
  return { entryAndAddendaCount: 0, entryHash: 0, totalDebit: 0n, totalCredit: 0n };
}

export function addEntry(
  totals: Totals,
  receivingDfi: string,
  entry: { direction: Direction; amountCents: Cents },
  addendaCount: number,
): void {
  totals.entryAndAddendaCount += 1 + addendaCount;
  totals.entryHash += Number(receivingDfi);
  if (totals.entryHash >= HASH_MODULUS) totals.entryHash -= HASH_MODULUS;
  if (entry.direction === 'debit') totals.totalDebit += entry.amountCents;
  else totals.totalCredit += entry.amountCents;
}

export function addTotals(totals: Totals, more: Totals): void {
  totals.entryAndAddendaCount += more.entryAndAddendaCount;
  totals.entryHash = (totals.entryHash + more.entryHash) % HASH_MODULUS;
  totals.totalDebit += more.totalDebit;
  totals.totalCredit += more.totalCredit;
}

/** One finding for each field of `computed` on which a control record says something else. */
export function disagreements<K extends string>(
  computed: Readonly<Record<K, string | number | Cents>>,
  control: Readonly<Record<NoInfer<K>, string | number | Cents>>,
  { line, message }: Pick<Finding, 'line' | 'message'>,
): Finding[] {
  const show = (value: string | number | Cents): string =>
    typeof value === 'bigint' ? formatCents(value) : String(value);
  return (Object.keys(computed) as K[])
    .filter((field) => control[field] !== computed[field])
    .map((field) => ({
      line,
      field,
      message,
      stated: show(control[field]),
      computed: show(computed[field]),
    }));
}
