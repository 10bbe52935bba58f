/** Finds a table's columns by their headings, in any case or order. */
import type { Fault } from '../messages/refusals.ts';
import { printable } from '../values/text.ts';
import { columnLetters, isBlank, type Line } from './cell.ts';
import type { Column, Columns } from './columns.ts';

export interface Headings {
  readonly line: Line;
  /** Where each column is, by its key. */
  readonly places: ReadonlyMap<string, number>;
  /** Headings that name no column. What is under them is not read. */
  readonly ignored: readonly string[];
  readonly faults: readonly Fault[];
}

/** `First_Name`, `firstName` and `FIRST NAME:` are one heading, as are `Acct #` and `acct no.`. */
function fold(heading: string): string {
  return heading
    .slice(0, 100)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\((\$|%|usd)\)/, '')
    .replace(/(#|(?<![a-z])(no|num|nbr))\W*$/, 'number')
    .replace(/^acct(?![a-z])/, 'account')
    .replace(/[^a-z0-9]/g, '');
}

/** Whether one slip of the fingers turns one into the other. */
function isSlip(a: string, b: string): boolean {
  let [head, tail] = [0, 0];
  const shorter = Math.min(a.length, b.length);
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  const [x, y] = [a.slice(head, a.length - tail), b.slice(head, b.length - tail)];
  const isSwap = x.length === 2 && y.length === 2 && x[0] === y[1] && x[1] === y[0];
  return shorter >= 5 && !/\d/.test(x + y) && (isSwap || (x.length <= 1 && y.length <= 1));
}

const namesOf = ({ heading, aliases }: Column): string[] => [heading, ...aliases].map(fold);

/** Reads a row as if it were the headings. The more `places` it gives, the likelier it is. */
export function matchHeadings(columns: Columns, line: Line): Headings {
  const declared = Object.entries(columns);
  const keys = new Map(declared.flatMap(([key, its]) => namesOf(its).map((name) => [name, key])));
  const places = new Map<string, number>();
  const strangers: string[] = [];
  const faults: Fault[] = [];
  const fault = (field: string, message: string): number =>
    faults.push({ line: line.line, field, message });

  line.cells.forEach((cell, at) => {
    if (!cell || isBlank(cell)) return;
    const key = keys.get(fold(cell.text));
    if (key === undefined) return void strangers.push(printable(cell.text, 60));
    const earlier = places.get(key);
    if (earlier === undefined) return void places.set(key, at);
    const both = `${columnLetters(earlier)} and ${columnLetters(at)}`;
    fault(columns[key]?.heading ?? key, `is the heading of both columns ${both}; remove one`);
  });

  for (const [key, column] of declared) {
    if (places.has(key)) continue;
    // Ignoring a misspelt heading would drop its column without a word.
    const slip = strangers.find((each) => isSlip(fold(each), fold(column.heading)));
    if (slip) fault(column.heading, `may be the column headed "${slip}"; mend or remove that`);
    else if (column.needs !== 'nothing') fault(column.heading, 'is a column that the file lacks');
  }
  return { line, places, ignored: strangers, faults };
}
