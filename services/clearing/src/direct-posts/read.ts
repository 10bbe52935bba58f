/** The lines of a flat, fixed-width or delimited file. */
import { clearing, parseMemberNumber, Refusal, tabular, type Fault } from '@estes/contracts';
import { Findings, hasHeadings, openPlacedTable, type Placing, type Source } from '@estes/infra';
import { placingOf } from '../senders/placing.ts';
import { StatedTotals } from '../senders/posting-table.ts';
import type { Line } from './lines.ts';

const { choice, dollars, expected, optional, Unreadable, words } = tabular;
const fields = clearing.lineFields.shape;

export type ReadLine = Partial<clearing.LineFields> & { readonly line: number };

export interface Reading {
  readonly lines: readonly ReadLine[];
  readonly warnings: readonly Fault[];
}

/** A value that is longer than its field is refused, since the fields may have slipped. */
function figure<S extends typeof fields.base>(shape: S, width: number): tabular.Form<S> {
  const { read } = tabular.identifier(shape);
  return {
    shape,
    read(cell) {
      const text = read(cell);
      if (typeof text !== 'string') return text;
      if (/^\d+$/.test(text) && text.length <= width) return Number(text);
      const member = width === 9 && text.includes('-') ? parseMemberNumber(text) : undefined;
      return member ?? new Unreadable(`must be a number of up to ${width} digits`);
    },
  };
}

const COLUMNS = {
  base: expected(['account base', 'base'], figure(fields.base, 9)),
  type: optional(['account type', 'type', 'suffix'], figure(fields.type, 3)),
  amount: optional(['amount', 'transaction amount'], dollars(fields.amount)),
  description: optional(['description'], words(fields.description)),
  code: optional(['transaction code', 'code'], choice(fields.code)),
  planCode: optional(['ira/hsa code', 'ira code', 'hsa code'], choice(fields.planCode)),
};

const [, ...OTHERS] = Object.keys(COLUMNS);
const FLAT = {
  format: 'fixed',
  positions: 'base:1-9,type:10-12,amount:13-21,description:22-41,code:42,planCode:43',
} as const;
const USUAL_COLUMNS = 'base:1,type:2,amount:3,description:4,code:5,planCode:6';

export type Layout = Omit<clearing.Arrangement, 'format'> & { format: 'csv' | 'fixed' | 'flat' };

async function placingFor({ format, ...given }: Layout, source: Source): Promise<Placing> {
  const place = (arrangement: clearing.Arrangement): Placing =>
    placingOf(arrangement, { needed: ['base'], others: OTHERS });
  if (format === 'flat') return place(FLAT);
  const placing = place({ format, ...given });
  if (placing.spans.size > 0 || (await hasHeadings(COLUMNS, source))) return placing;
  return place({ format, positions: USUAL_COLUMNS });
}

export function tooManyLines(): Refusal {
  const message = `has over ${clearing.MAX_DIRECT_POST_LINES} lines; divide it`;
  return new Refusal('invalid_file', `The file ${message}.`, [{ field: 'file', message }]);
}

export async function readLines(layout: Layout, source: Source): Promise<Reading> {
  const [stated, faults] = [new StatedTotals('base'), new Findings()];
  const placing = await placingFor(layout, source);
  const table = await openPlacedTable(COLUMNS, source, { placing, setAside: stated.setAside });
  const lines: ReadLine[] = [];
  let total = 0n;
  for await (const rows of table.rows()) {
    for (const each of rows) {
      if ('faults' in each) faults.add(...each.faults);
      else lines.push({ line: each.line, ...each.row });
      total += ('row' in each && each.row.amount) || 0n;
    }
    if (lines.length > clearing.MAX_DIRECT_POST_LINES) throw tooManyLines();
    if (faults.isFull) break;
  }
  faults.refuseAny();
  faults.add(...stated.faultsAgainst(total, COLUMNS.amount));
  faults.refuseAny();
  return { lines, warnings: table.warnings };
}

export function withDefaults(read: ReadLine, defaults: Partial<clearing.LineFields>): Line {
  return {
    line: read.line,
    base: read.base ?? null,
    type: read.type ?? defaults.type ?? null,
    amount: read.amount ?? defaults.amount ?? null,
    description: read.description ?? defaults.description ?? null,
    code: read.code ?? defaults.code ?? null,
    planCode: read.planCode ?? defaults.planCode ?? null,
    holdDays: read.holdDays ?? defaults.holdDays ?? null,
    suspended: false,
    error: null,
  };
}
