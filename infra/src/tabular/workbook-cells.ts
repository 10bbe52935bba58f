/** What a workbook's stored values mean (ECMA-376 part 1, sections 18.8.30 and 18.17.4). */
import { DAY_MS, type tabular } from '@estes/contracts';

export type Format = 'plain' | 'date' | 'percent';

const BUILT_IN_DATES = new Set([14, 15, 16, 17, 22]);

/** `code` is a format of the workbook's own, such as `mm/dd/yyyy`. */
export function formatOf(id: number, code: string | undefined): Format {
  if (code === undefined) {
    if (BUILT_IN_DATES.has(id)) return 'date';
    return id === 9 || id === 10 ? 'percent' : 'plain';
  }
  const symbols = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
  if (/[dy]/i.test(symbols)) return 'date';
  return symbols.includes('%') ? 'percent' : 'plain';
}

/** A spreadsheet shows 15 digits, so its 0.30000000000000004 is 0.3. */
const AS_SHOWN = new Intl.NumberFormat('en-US', {
  maximumSignificantDigits: 15,
  useGrouping: false,
});

/** Day 60 of the 1900 system is a February 29 that never was. */
function dateOfSerial(serial: number, from1904: boolean): string | undefined {
  const days = Math.floor(serial + 1e-7);
  if (days < 1 || days > 200_000 || (days === 60 && !from1904)) return undefined;
  const dayZero = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 60 ? 31 : 30);
  return new Date(dayZero + days * DAY_MS).toISOString().slice(0, 10);
}

export function numberCell(stored: string, format: Format, from1904: boolean): tabular.Cell {
  const value = Number(stored);
  if (!Number.isFinite(value)) return { type: 'error', text: '#NUM!' };
  const date = format === 'date' ? dateOfSerial(value, from1904) : undefined;
  if (date) return { type: 'date', text: date };
  if (format === 'percent') return { type: 'number', text: `${AS_SHOWN.format(value * 100)}%` };
  return { type: 'number', text: AS_SHOWN.format(value) };
}

/** XML cannot hold a control character, so a workbook writes `_x000D_`. */
export const unescaped = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

/** `C7` is in column 2. */
export function columnOf(reference: string): number {
  let column = 0;
  for (const letter of /^[A-Z]*/.exec(reference)?.[0] ?? '') {
    column = column * 26 + letter.charCodeAt(0) - 64;
  }
  return column - 1;
}
