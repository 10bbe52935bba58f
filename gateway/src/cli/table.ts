export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => string;
  /** Figures line up on the right. */
  readonly align?: 'right';
}

/** Rows under their titles, each column as wide as its widest cell. */
export function table<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string {
  const padded = columns.map(({ title, cell, align }) => {
    const cells = [title, ...rows.map(cell)];
    const width = cells.reduce((widest, { length }) => Math.max(widest, length), 0);
    return cells.map((text) => (align === 'right' ? text.padStart(width) : text.padEnd(width)));
  });
  const line = (at: number): string => padded.map((cells) => cells[at]).join('  ');
  return Array.from({ length: rows.length + 1 }, (_, at) => line(at).trimEnd()).join('\n');
}
