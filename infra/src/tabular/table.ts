/** The one reader of tabular uploads: CSV and its kin, or xlsx, as offices save them. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isRefusal, tabular, type Fault } from '@estes/contracts';
import { refusalOf } from './faults.ts';
import { broken, counted, MAX_COLUMNS, MAX_LINES, readStart } from './source.ts';
import type { Grid, Source } from './source.ts';

export const MAX_TABLE_ROWS = 500_000;
/** How far down the headings may be, under a title. */
export const MAX_HEADING_LINE = 50;

export interface Table<C extends tabular.Columns> {
  /** One for each column that is not read. */
  readonly warnings: readonly Fault[];
  /** Every row that is not empty, a few at once. It throws if the rest cannot be read. */
  rows(): AsyncIterable<tabular.ReadRow<C>[]>;
}

/** Says that a row is the caller's own to read, as a row of totals is. */
export type SetAside = (line: tabular.Line, places: tabular.Headings['places']) => boolean;

export interface Found {
  readonly grid: Grid;
  readonly headings: tabular.Headings;
}

export async function gridsOf(source: Source): Promise<Grid[]> {
  if (source.sizeBytes === 0) throw broken('is empty');
  const signature = (await readStart(source, 4)).toString('hex');
  if (signature === 'd0cf11e0') {
    throw broken('is an xls workbook, or has a password; save it as xlsx or CSV, without one');
  }
  // Most processes never read a table, and start sooner without the parsers.
  if (signature === '504b0304') return (await import('./workbook.ts')).workbookGrids(source);
  return (await import('./delimited.ts')).delimitedGrids(source);
}

/** The row that has most of the headings, the first if several do. */
export async function findHeadings(
  columns: tabular.Columns,
  grid: Grid,
): Promise<Found | undefined> {
  let best: tabular.Headings | undefined;
  try {
    for await (const lines of grid.lines()) {
      for (const line of lines) {
        if (line.line > MAX_HEADING_LINE) return best && { grid, headings: best };
        const headings = tabular.matchHeadings(columns, line);
        if (headings.places.size > (best?.places.size ?? 0)) best = headings;
      }
    }
  } catch (error) {
    // Text may make no sense under a wrong separator. Under the right one, its rows will say so.
    if (grid.separator === undefined || !isRefusal(error, 'invalid_file')) throw error;
  }
  return best && { grid, headings: best };
}

async function chooseGrid(columns: tabular.Columns, source: Source): Promise<Found> {
  const found: Found[] = [];
  for (const grid of await gridsOf(source)) {
    const its = await findHeadings(columns, grid);
    if (its) found.push(its);
  }
  found.sort((a, b) => b.headings.places.size - a.headings.places.size);
  const [chosen, rival] = found.filter(({ headings }) => headings.faults.length === 0);
  if (chosen?.grid.sheet !== undefined && rival) {
    const both = `"${chosen.grid.sheet}" and "${rival.grid.sheet ?? ''}"`;
    throw broken(`has these headings on two sheets, ${both}; hide or remove one`);
  }
  if (chosen) return chosen;
  const [nearest] = found;
  // One match may be a word in a row of data, whose other cells must not be quoted.
  if (nearest && nearest.headings.places.size > 1) throw refusalOf(nearest.headings.faults);
  const needed = Object.values(columns).filter(({ needs }) => needs !== 'nothing');
  const headings = needed.map(({ heading }) => heading).join(', ');
  throw broken(`needs a row of headings among its first ${MAX_HEADING_LINE}, with: ${headings}`);
}

/** Finds the headings, or refuses with `invalid_file`. Memory does not grow with the rows. */
export async function openTable<C extends tabular.Columns>(
  columns: C,
  source: Source,
  setAside?: SetAside,
): Promise<Table<C>> {
  return tableOf(columns, await chooseGrid(columns, source), setAside);
}

export function tableOf<C extends tabular.Columns>(
  columns: C,
  { grid, headings }: Found,
  setAside?: SetAside,
): Table<C> {
  async function* rows(): AsyncGenerator<tabular.ReadRow<C>[]> {
    const read = tabular.rowReader(columns, headings, grid.separator);
    let count = 0;
    for await (const lines of grid.lines()) {
      const rows = lines.flatMap((each) => {
        const { line, cells } = each;
        if (line > MAX_LINES) throw broken(`has over ${counted(MAX_LINES)} lines`);
        if (cells[MAX_COLUMNS]?.text.replaceAll(grid.separator ?? '', '')) {
          throw broken(`has over ${MAX_COLUMNS} columns`, line);
        }
        return line > headings.line.line && !setAside?.(each, headings.places)
          ? (read({ line, cells: cells.slice(0, MAX_COLUMNS) }) ?? [])
          : [];
      });
      if ((count += rows.length) > MAX_TABLE_ROWS) {
        throw broken(`has over ${counted(MAX_TABLE_ROWS)} rows; divide it`);
      }
      if (rows.length > 0) yield rows;
      await nextTurn();
    }
    if (count === 0) throw broken('has no rows under its headings');
  }
  const warnings = headings.ignored.map((field) => ({
    ...{ line: headings.line.line, field },
    message: 'is not a known heading, so its column was not read',
  }));
  return { warnings, rows };
}
