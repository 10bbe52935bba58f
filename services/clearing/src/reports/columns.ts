import { formatAccountNumber, formatCents, type AccountNumber, type Cents } from '@estes/contracts';

export type Cell = string | number | Cents | AccountNumber | null | undefined;

/** A negative width aligns to the right. */
export type Column = readonly [heading: string, width: number];

function textOf(cell: Cell): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell === 'bigint') return formatCents(cell);
  return typeof cell === 'object' ? formatAccountNumber(cell) : String(cell);
}

/** A sender's text must not start a line of its own, or drive a terminal. */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');

export interface Table {
  readonly heading: readonly string[];
  row(...cells: Cell[]): string;
}

/** Text that is too long is cut. A figure never is, and pushes the rest of its row along. */
export function table(...columns: Column[]): Table {
  const row = (...cells: Cell[]): string => {
    let line = '';
    columns.forEach(([, width], at) => {
      const text = textOf(cells[at]);
      line += `${width < 0 ? text.padStart(-width) : text.slice(0, width).padEnd(width)}  `;
    });
    return line.trimEnd();
  };
  const rules = columns.map(([, width]) => '-'.repeat(Math.abs(width)));
  return { heading: [row(...columns.map(([heading]) => heading)), row(...rules)], row };
}

/** `account_not_found` as people write it. */
export const inWords = (code: string | null): string => code?.replaceAll('_', ' ') ?? '';
