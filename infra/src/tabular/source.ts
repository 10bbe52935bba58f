import { Readable } from 'node:stream';
import { Refusal, type tabular } from '@estes/contracts';

/** A file that can be read more than once and from anywhere, as a workbook must be. */
export interface Source {
  readonly sizeBytes: number;
  /** From `start` up to, and not including, `end`. */
  read(start: number, end: number): AsyncIterable<Uint8Array>;
}

/** One way to read a file as rows: a workbook's sheet, or text with one separator. */
export interface Grid {
  readonly sheet?: string;
  readonly separator?: string;
  /** Starts from the top each time, and gives rows a few at once. */
  lines(): AsyncIterable<tabular.Line[]>;
}

export const MEBIBYTE = 1024 * 1024;
export const MAX_COLUMNS = 256;
/** Empty rows included. It is all that a spreadsheet can hold. */
export const MAX_LINES = 1_048_576;

export const counted = (count: number): string => count.toLocaleString('en-US');

/** A fault that leaves the rest of the file unreadable. */
export function broken(message: string, line?: number): Refusal {
  const [field, place] = line === undefined ? ['file', 'The file'] : ['row', `Row ${line}`];
  return new Refusal('invalid_file', `${place} ${message}.`, [{ line, field, message }]);
}

export async function readStart(source: Source, bytes: number): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  for await (const part of source.read(0, Math.min(bytes, source.sizeBytes))) parts.push(part);
  return Buffer.concat(parts);
}

/** For an upload that is small enough to hold whole. */
export function sourceOfBytes(bytes: Uint8Array): Source {
  return {
    sizeBytes: bytes.length,
    read: (start, end) => Readable.from([bytes.subarray(start, end)]),
  };
}
