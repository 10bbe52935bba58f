import type { z } from 'zod';

/** A cell of a text file is always `text`. A workbook's `date` is written `YYYY-MM-DD`. */
export interface Cell {
  readonly type: 'text' | 'number' | 'date' | 'error';
  readonly text: string;
}

/** A row as the file has it. `line` is its number as a spreadsheet shows it. */
export interface Line {
  readonly line: number;
  readonly cells: readonly (Cell | undefined)[];
}

/** Why a cell cannot be read. It never quotes the cell, which may hold a tax id. */
export class Unreadable {
  readonly message: string;

  constructor(message: string) {
    this.message = message;
  }
}

/** Reads a cell into what the API would take as JSON, so that the API's own shape can judge it. */
export interface Form<Shape extends z.ZodType = z.ZodType> {
  readonly shape: Shape;
  readonly read: (cell: Cell) => string | number | boolean | Unreadable;
}

const PLAIN = /^(?!['=])[!-~]+(?: [!-~]+)*$/;
/** Zero-width marks, a soft hyphen, and the end-of-file mark of DOS. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\u200b\u200e\u200f\u2060\ufeff\u00ad\u001a]/g;
/** `="007"` and `'007` are how people keep a spreadsheet from dropping zeros. */
const GUARDED = /^="(.*)"$|^'([\d-]+)$/;

export function tidy(text: string): string {
  if (PLAIN.test(text)) return text;
  const spaced = text.replace(INVISIBLE, '').normalize('NFC').replace(/\s+/g, ' ').trim();
  return spaced.replace(GUARDED, '$1$2').trim();
}

export const isBlank = (cell: Cell | undefined): boolean => !cell || tidy(cell.text) === '';

/** `0` is `A`, and `26` is `AA`. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}
