/** Tables whose columns are known by their places, as other systems write them. */
import { isRefusal, tabular, type clearing } from '@estes/contracts';
import { fixedGrid } from './fixed.ts';
import { broken, type Grid, type Source } from './source.ts';
import { findHeadings, gridsOf, MAX_HEADING_LINE, openTable, tableOf } from './table.ts';
import type { Found, SetAside, Table } from './table.ts';

export interface Placing {
  readonly format: 'csv' | 'fixed';
  /** By the key of each column. That of the amount must be `amount`. */
  readonly spans: ReadonlyMap<string, clearing.Span>;
  readonly recordLength?: number | undefined;
}

/** Headings that no row could be taken for, as many as there are cells. */
function headingsOver(places: Map<string, number>, line: number, width: number): tabular.Headings {
  const cells = Array.from({ length: width }, (): tabular.Cell => ({ type: 'text', text: '\0' }));
  return { line: { line, cells }, places, ignored: [], faults: [] };
}

/** The first row with a figure where a figure belongs. What is above it is a title or headings. */
async function firstRow(
  grid: Grid,
  places: Map<string, number>,
): Promise<tabular.Line | undefined> {
  const isFigure = (cell: tabular.Cell | undefined): boolean =>
    /^[^A-Za-z]*\d[^A-Za-z]*$/.test(cell?.text ?? '') && cell?.type !== 'date';
  try {
    for await (const lines of grid.lines()) {
      for (const line of lines) {
        if (line.line > MAX_HEADING_LINE) return undefined;
        if ([...places.values()].some((at) => isFigure(line.cells[at]))) return line;
      }
    }
  } catch (error) {
    if (grid.separator === undefined || !isRefusal(error, 'invalid_file')) throw error;
  }
  return undefined;
}

/** With no headings to count, a stray separator shows only by what it does to the row. */
function guarded(grid: Grid, places: Map<string, number>, first: tabular.Line): Grid {
  const { separator } = grid;
  if (separator === undefined) return grid;
  const width = Math.max(...places.values()) + 1;
  const amountAt = places.get('amount') ?? -2;
  const hasExtras = ({ cells }: tabular.Line): boolean =>
    !cells.slice(width).every(tabular.isBlank);

  function check(row: tabular.Line): void {
    const { line, cells } = row;
    if (line < first.line || cells.every(tabular.isBlank)) return;
    const pair = `${cells[amountAt]?.text ?? ''}${separator ?? ''}${cells[amountAt + 1]?.text ?? ''}`;
    if (/^\$?[1-9]\d{0,2},\d{3}(\.\d\d)$/.test(pair)) {
      throw broken('has a comma in its amount; take it out, or put quotes around it', line);
    }
    if ((hasExtras(row) || hasExtras(first)) && cells.length !== first.cells.length) {
      const advice = 'put quotes around a value that holds a separator';
      throw broken(`differs from row ${first.line} in its number of cells; ${advice}`, line);
    }
  }
  async function* lines(): AsyncGenerator<tabular.Line[]> {
    for await (const rows of grid.lines()) {
      rows.forEach(check);
      yield rows.map(({ line, cells }) => ({ line, cells: cells.slice(0, width) }));
    }
  }
  return { separator, lines };
}

async function byColumns(source: Source, { spans }: Placing): Promise<Found> {
  const places = new Map([...spans].map(([key, { start }]) => [key, start - 1]));
  const found: { grid: Grid; first: tabular.Line }[] = [];
  for (const grid of await gridsOf(source)) {
    const first = await firstRow(grid, places);
    if (first) found.push({ grid, first });
  }
  // Only the right separator divides a row.
  const [chosen, rival] = found.sort((a, b) => b.first.cells.length - a.first.cells.length);
  if (!chosen) throw broken(`has no row of figures among its first ${MAX_HEADING_LINE}`);
  const { grid, first } = chosen;
  if (grid.sheet !== undefined && rival) {
    const both = `"${grid.sheet}" and "${rival.grid.sheet ?? ''}"`;
    throw broken(`has figures on two sheets, ${both}; hide or remove one`);
  }
  const width = grid.separator === undefined ? 256 : Math.max(...places.values()) + 1;
  const headings = headingsOver(places, first.line - 1, width);
  return { grid: guarded(grid, places, first), headings };
}

async function byPositions(source: Source, { spans, recordLength }: Placing): Promise<Found> {
  if (source.sizeBytes === 0) throw broken('is empty');
  const keys = [...spans.keys()];
  const grid = await fixedGrid(source, {
    spans: [...spans.values()],
    recordLength: recordLength ?? Math.max(...[...spans.values()].map(({ end }) => end)),
    amountAt: spans.has('amount') ? keys.indexOf('amount') : undefined,
  });
  const places = new Map(keys.map((key, at) => [key, at]));
  return { grid, headings: headingsOver(places, 0, keys.length) };
}

/** Whether some row names two or more of the columns. */
export async function hasHeadings(columns: tabular.Columns, source: Source): Promise<boolean> {
  for (const grid of await gridsOf(source)) {
    const found = await findHeadings(columns, grid);
    if (found && found.headings.places.size > 1) return true;
  }
  return false;
}

/** As `openTable`, which reads a delimited file if no places are given. */
export async function openPlacedTable<C extends tabular.Columns>(
  columns: C,
  source: Source,
  { placing, setAside }: { placing: Placing; setAside?: SetAside },
): Promise<Table<C>> {
  if (placing.spans.size === 0) return openTable(columns, source, setAside);
  const found = await (placing.format === 'csv' ? byColumns : byPositions)(source, placing);
  const table = tableOf(columns, found, setAside);
  const { line } = found.headings.line;
  if (line === 0) return table;
  const message = 'was taken for a title or headings, as was any above it';
  return { ...table, warnings: [{ line, field: 'row', message }] };
}
