import type { tabular } from '@estes/contracts';
import { CsvError, parse } from 'csv-parse';
import { decode, encodingOf } from './encoding.ts';
import { broken, counted, MAX_COLUMNS, type Grid, type Source } from './source.ts';

const SEPARATORS = [',', ';', '\t', '|'];
const MAX_ROW_BYTES = 64 * 1024;

/** The parser's own messages quote the file, which may hold a card number. */
function causeOf({ code }: CsvError): string {
  if (code === 'CSV_QUOTE_NOT_CLOSED') return 'opens a quote that is never closed';
  if (code !== 'CSV_MAX_RECORD_SIZE') return 'has a quote out of place';
  return `is over ${counted(MAX_ROW_BYTES)} bytes, or opens a quote that is never closed`;
}

async function* linesOf(
  text: AsyncIterable<string>,
  delimiter: string,
): AsyncGenerator<tabular.Line[]> {
  const read: tabular.Line[] = [];
  let line = 0;
  const parser = parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    max_record_size: MAX_ROW_BYTES,
    // Empty cells count for nothing toward a row's size, so their number needs a bound of its own.
    ignore_last_delimiters: MAX_COLUMNS + 1,
    // Taken here, because a stream that fails forgets the rows before the fault.
    on_record(record) {
      const cells = record.map((text): tabular.Cell => ({ type: 'text', text }));
      read.push({ line: ++line, cells });
      return null;
    },
  });
  parser.on('error', () => undefined).resume();

  async function* feed(piece?: string): AsyncGenerator<tabular.Line[]> {
    const error = await new Promise<Error | null | undefined>((resolve) => {
      if (piece === undefined) parser.end(resolve);
      else parser.write(piece, resolve);
    });
    yield read.splice(0);
    if (error) throw error instanceof CsvError ? broken(causeOf(error), line + 1) : error;
  }

  try {
    for await (const piece of text) yield* feed(piece);
    yield* feed();
  } finally {
    parser.destroy();
  }
}

/** The text under each separator in turn. Only the right one makes sense of the headings. */
export async function delimitedGrids(source: Source): Promise<Grid[]> {
  const encoding = await encodingOf(source);
  return SEPARATORS.map((separator) => ({
    separator,
    lines: () => linesOf(decode(source, encoding), separator),
  }));
}
