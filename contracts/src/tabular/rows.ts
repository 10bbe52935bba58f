import type { Fault } from '../messages/refusals.ts';
import { columnLetters, isBlank, tidy, Unreadable, type Cell, type Line } from './cell.ts';
import { rowShapeOf, type Column, type Columns, type RowOf } from './columns.ts';
import type { Headings } from './headings.ts';

export interface SoundRow<C extends Columns> {
  readonly line: number;
  readonly row: RowOf<C>;
  /** The same, as JSON has it. */
  readonly written: Record<string, unknown>;
}

export type ReadRow<C extends Columns> = SoundRow<C> | { readonly faults: readonly Fault[] };

/** What a database's export writes for nothing. A column that may hold a surname takes it as text. */
const NOTHING = /^(NULL|\\N|N\/A|n\/a)$/;

function readCell(column: Column, cell: Cell | undefined): unknown {
  const text = cell ? tidy(cell.text) : '';
  if (cell?.type === 'error') return new Unreadable('holds a formula that has no value');
  if (!cell || text === '' || (column.needs === 'nothing' && NOTHING.test(text))) {
    return column.needs === 'value' ? new Unreadable('is required') : undefined;
  }
  return column.read({ type: cell.type, text });
}

/**
 * Gives a function that reads each row under the headings, in turn, and passes over those that are
 * empty or repeat the headings. `separator` is a text file's.
 */
export function rowReader<C extends Columns>(
  columns: C,
  { line: { cells: headings }, places }: Headings,
  separator?: string,
): (line: Line) => ReadRow<C> | undefined {
  const shape = rowShapeOf(columns);
  const present = Object.entries(columns).flatMap(([key, column]) => {
    const at = places.get(key);
    return at === undefined ? [] : [{ key, column, at }];
  });
  const isHeaded = Array.from(headings, (cell) => !isBlank(cell));
  const firstHeaded = isHeaded.indexOf(true);
  let usualSpill: number | undefined;

  /** A stray separator or quote puts good values under the wrong headings. */
  function misalignment({ line, cells }: Line): Fault | undefined {
    const quote = separator ? `; put quotes around a value that holds a separator` : '';
    const stray = cells.findIndex(
      (cell, at) => at > firstHeaded && !isHeaded[at] && !isBlank(cell),
    );
    if (stray >= 0) {
      const message = `has a value and no heading${quote}`;
      return { line, field: `column ${columnLetters(stray)}`, message };
    }
    if (!separator) return undefined;
    const swollen = cells.findIndex(
      (cell) => /[\r\n]/.test(cell?.text ?? '') && cell?.text.split(separator)[headings.length - 1],
    );
    if (swollen >= 0) {
      const message = 'opens a quote that runs on into the next row';
      return { line, field: `column ${columnLetters(swollen)}`, message };
    }
    const spill = Math.max(0, cells.length - headings.length);
    if (spill === (usualSpill ??= spill)) return undefined;
    return { line, field: 'row', message: `differs from the first in its number of cells${quote}` };
  }

  return (given) => {
    const { line, cells } = given;
    if (cells.every(isBlank)) return undefined;
    if (present.every(({ at }) => cells[at]?.text === headings[at]?.text)) return undefined;
    const misaligned = misalignment(given);
    if (misaligned) return { faults: [misaligned] };

    const written: Record<string, unknown> = {};
    const messages = new Map<PropertyKey | undefined, string>();
    for (const { key, column, at } of present) {
      const value = readCell(column, cells[at]);
      if (value instanceof Unreadable) messages.set(key, value.message);
      else if (value !== undefined) written[key] = value;
    }
    const { data: row, error } = shape.safeParse(written);
    if (row && messages.size === 0) return { line, row, written };
    for (const { path, message } of error?.issues ?? []) {
      if (!messages.has(path[0])) messages.set(path[0], message);
    }
    const faults = present.flatMap(({ key, column: { heading: field } }) => {
      const message = messages.get(key);
      return message ? [{ line, field, message }] : [];
    });
    return { faults };
  };
}
