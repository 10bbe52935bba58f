/** Where the values are in a sender's file that has no headings. */
import { z } from 'zod';

export const MAX_RECORD_LENGTH = 1024;
const MAX_COLUMN = 256;

/** From 1, and inclusive. In a delimited file `start` is a column, and `end` is the same. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Arrangement {
  readonly format: 'csv' | 'fixed';
  readonly positions?: string | undefined;
  readonly recordLength?: number | undefined;
}

const POSITION = /^ *([A-Za-z]{1,20}) *: *(\d{1,4})(?: *- *(\d{1,4}))? *$/;

/** Reads `number:1-9,amount:10-18`, or says what is wrong with it. */
export function spansOf(
  { format, positions, recordLength }: Arrangement,
  fields: { readonly needed: readonly string[]; readonly others?: readonly string[] },
): Map<string, Span> | string {
  const known = [...fields.needed, ...(fields.others ?? [])];
  const last = format === 'csv' ? MAX_COLUMN : (recordLength ?? MAX_RECORD_LENGTH);
  const spans = new Map<string, Span>();
  if (format === 'csv' && recordLength !== undefined) return 'has no record length in a CSV file';
  if (positions === undefined) return format === 'csv' ? spans : 'is needed for a fixed-width file';

  for (const position of positions.split(',')) {
    const [, name = '', first, final = first] = POSITION.exec(position) ?? [];
    const [start, end] = [Number(first), Number(final)];
    if (!known.includes(name) || spans.has(name)) {
      const example = format === 'csv' ? 'amount:3' : 'amount:10-18';
      return `must be a list such as ${example}, which names each of these at most once: ${known.join(', ')}`;
    }
    if (start < 1 || end < start || end > last) return `must keep ${name} between 1 and ${last}`;
    if (format === 'csv' && end > start) return `must give ${name} one column`;
    const [other] = [...spans].find(([, its]) => its.start <= end && start <= its.end) ?? [];
    if (other) return `puts ${name} over ${other}`;
    spans.set(name, { start, end });
  }
  const missing = fields.needed.find((name) => !spans.has(name));
  return missing ? `must place ${missing}` : spans;
}

export const positions = z
  .string()
  .max(300)
  .describe('Counted from 1: `amount:10-18` for fixed width, and `amount:3` for a column');

export const arrangement = {
  format: z.enum(['csv', 'fixed']).default('csv').describe('`csv` is also any workbook'),
  positions: positions.optional(),
  recordLength: z.int().min(1).max(MAX_RECORD_LENGTH).optional(),
};
