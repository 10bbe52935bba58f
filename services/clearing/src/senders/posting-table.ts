/** What every delimited or fixed-width file of postings has in common: rows, and their totals. */
import { createHash } from 'node:crypto';
import { formatCents, parseCents, tabular, type Cents, type Fault } from '@estes/contracts';
import { Findings, openPlacedTable, type Placing, type SetAside, type Source } from '@estes/infra';

const ROWS_AT_ONCE = 500;
const TOTAL = /^((grand|file|batch) )?totals?:?$/i;
const BY_HEADINGS: Placing = { format: 'csv', spans: new Map() };

type Columns = tabular.Columns & { readonly amount: tabular.Column };

export interface PostingTable<C extends Columns> {
  readonly columns: C;
  /** The column that says whose a row is. A row of totals has nothing there but the word. */
  readonly keyColumn: keyof C & string;
  /** The way that a positive amount goes. */
  readonly direction: 'credit' | 'debit';
  readonly placing?: Placing;
  /** It is refused with neither a row of totals nor an expected total. */
  readonly needsTotal?: true;
  amountOf(row: tabular.RowOf<C>): Cents;
  /** All that bears on a row's posting, to know the file again however it is saved. */
  gistOf(row: tabular.RowOf<C>): readonly (string | number | bigint | undefined)[];
  faultIn?(row: tabular.RowOf<C>): Omit<Fault, 'line'> | undefined;
}

export interface Expected {
  readonly expectedCount?: number | undefined;
  readonly expectedTotal?: Cents | undefined;
}

export interface CheckedTable {
  readonly itemCount: number;
  readonly debit: Cents;
  readonly credit: Cents;
  /** Of its rows, in any order. */
  readonly gist: string;
  readonly warnings: Fault[];
}

/** Takes rows of totals out of a table, and proves them once the others have been added up. */
export class StatedTotals {
  readonly #stated: { line: number; cell: tabular.Cell }[] = [];
  readonly #keyColumn: string;

  constructor(keyColumn: string) {
    this.#keyColumn = keyColumn;
  }

  readonly setAside: SetAside = ({ line, cells }, places) => {
    const isLabel = (cell?: tabular.Cell): boolean => TOTAL.test(cell?.text.trim() ?? '');
    const [key, cell] = [this.#keyColumn, 'amount'].map((name) => cells[places.get(name) ?? -1]);
    // Its word is in the first column, or stands for a key. Elsewhere it may be a name.
    const isTotal =
      isLabel(cells[0]) || isLabel(key) || (tabular.isBlank(key) && cells.some(isLabel));
    if (!isTotal) return false;
    if (!cell || tabular.isBlank(cell)) return false;
    // One more than may be is enough to refuse the file.
    if (this.#stated.length < 2) this.#stated.push({ line, cell });
    return true;
  };

  get isEmpty(): boolean {
    return this.#stated.length === 0;
  }

  faultsAgainst(total: Cents, amount: tabular.Column): Fault[] {
    return this.#stated.flatMap(({ line, cell }, at) => {
      if (at > 0) return { line, field: 'row', message: 'is a second total; remove any subtotals' };
      const read = amount.read({ type: cell.type, text: tabular.tidy(cell.text) });
      if (read instanceof tabular.Unreadable)
        return { line, field: 'total', message: read.message };
      const stated = parseCents(String(read)) ?? 0n;
      return stated === total ? [] : { line, ...difference('total', stated, total) };
    });
  }
}

function difference(field: string, given: Cents | number, found: Cents | number): Fault {
  const [stated, computed] = [given, found].map((figure) =>
    typeof figure === 'bigint' ? formatCents(figure) : String(figure),
  );
  const message = `is ${stated ?? ''}, and the file's items come to ${computed ?? ''}`;
  return { field, message, stated, computed };
}

export function faultsAgainst(
  { expectedCount, expectedTotal }: Expected,
  { count, total }: { count: number; total: Cents },
): Fault[] {
  return [
    (expectedCount ?? count) === count
      ? []
      : difference('expectedCount', expectedCount ?? 0, count),
    (expectedTotal ?? total) === total
      ? []
      : difference('expectedTotal', expectedTotal ?? 0n, total),
  ].flat();
}

/** A sum of hashes, so that sorting a file does not disguise it. */
export class Gist {
  #sum = 0n;

  add(values: readonly (string | number | bigint | null | undefined)[]): void {
    const text = values.map((value) => String(value ?? '')).join('\n');
    this.#sum += BigInt(`0x${createHash('sha256').update(text).digest('hex')}`);
  }

  toString(): string {
    return this.#sum.toString(16);
  }
}

/** Reads every row, and refuses the file with all that is wrong in it. */
export async function checkTable<C extends Columns>(
  table: PostingTable<C>,
  source: Source,
  expected: Expected,
): Promise<CheckedTable> {
  const { columns, keyColumn, direction, placing = BY_HEADINGS } = table;
  const [stated, faults, gist] = [new StatedTotals(keyColumn), new Findings(), new Gist()];
  const opened = await openPlacedTable(columns, source, { placing, setAside: stated.setAside });
  let [count, positive, negative] = [0, 0n, 0n];
  for await (const rows of opened.rows()) {
    for (const each of rows) {
      if ('faults' in each) {
        faults.add(...each.faults);
        continue;
      }
      const fault = table.faultIn?.(each.row);
      if (fault) faults.add({ line: each.line, ...fault });
      const amount = table.amountOf(each.row);
      if (amount < 0n) negative -= amount;
      else positive += amount;
      count++;
      gist.add(table.gistOf(each.row));
    }
    if (faults.isFull) break;
  }
  faults.refuseAny();

  const total = positive - negative;
  faults.add(...stated.faultsAgainst(total, columns.amount));
  faults.add(...faultsAgainst(expected, { count, total }));
  if (table.needsTotal && stated.isEmpty && expected.expectedTotal === undefined) {
    faults.add({
      field: 'expectedTotal',
      message: 'is needed, since the file has no row of totals',
    });
  }
  faults.refuseAny();
  const [credit, debit] = direction === 'credit' ? [positive, negative] : [negative, positive];
  return { itemCount: count, debit, credit, gist: String(gist), warnings: [...opened.warnings] };
}

/** The rows of a table that has passed its check. */
export async function* rowsIn<C extends Columns>(
  { columns, keyColumn, placing = BY_HEADINGS }: PostingTable<C>,
  source: Source,
): AsyncGenerator<tabular.RowOf<C>> {
  const { setAside } = new StatedTotals(keyColumn);
  const opened = await openPlacedTable(columns, source, { placing, setAside });
  for await (const rows of opened.rows()) {
    for (const each of rows) {
      if ('faults' in each) throw new Error('A stored copy no longer reads as it first did.');
      yield each.row;
    }
  }
}

/** As many as are resolved and stored together, each with its place among them all, from 1. */
export async function* inChunks<Each>(
  all: AsyncIterable<Each> | Iterable<Each>,
): AsyncGenerator<{ position: number; row: Each }[]> {
  let chunk: { position: number; row: Each }[] = [];
  let position = 0;
  for await (const row of all) {
    if (chunk.push({ position: ++position, row }) < ROWS_AT_ONCE) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}
