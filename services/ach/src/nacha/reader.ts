import { byteStringDecoder } from './encoding.ts';
import { FileParser, type NachaItem, type NachaSummary } from './file-parser.ts';
import { Findings } from './findings.ts';
import { Framer } from './framing.ts';
import { NACHA_LIMITS } from './limits.ts';

export type NachaContent = AsyncIterable<Uint8Array> | Iterable<Uint8Array> | Uint8Array | string;

export interface ReadOptions {
  /** Defaults to `NACHA_LIMITS.fileBytes`. */
  readonly maxBytes?: number;
  /** Each entry is checked and let go at once. */
  readonly summaryOnly?: boolean;
}

const PIECE_BYTES = 64 * 1024;

/**
 * Recuts content into pieces of one size, and a last one that is shorter. The first then shows the
 * encoding and the line ends, and a huge chunk is never decoded at once. The buffer is reused.
 */
async function* pieces(content: NachaContent): AsyncGenerator<Buffer> {
  const source = typeof content === 'string' ? Buffer.from(content) : content;
  const piece = Buffer.alloc(PIECE_BYTES);
  let filled = 0;
  for await (const chunk of ArrayBuffer.isView(source) ? [source] : source) {
    for (let taken = 0; taken < chunk.length;) {
      const part = chunk.subarray(taken, taken + PIECE_BYTES - filled);
      piece.set(part, filled);
      taken += part.length;
      filled = (filled + part.length) % PIECE_BYTES;
      if (filled === 0) yield piece;
    }
  }
  yield piece.subarray(0, filled);
}

/**
 * Reads a file in constant memory, some hundreds of items at a time: its header, each entry, and
 * always a summary last.
 *
 * Control totals come after the entries they vouch for, so act on no entry until the summary says
 * that the file is valid. No entries follow the first error. Bad content never throws.
 */
export async function* readNachaInPieces(
  content: NachaContent,
  { maxBytes = NACHA_LIMITS.fileBytes, summaryOnly = false }: ReadOptions = {},
): AsyncGenerator<NachaItem[], void> {
  const findings = new Findings();
  const decode = byteStringDecoder(findings);
  const framer = new Framer(findings);
  const parser = new FileParser(findings);
  let bytesRead = 0;

  for await (const piece of pieces(content)) {
    bytesRead += piece.length;
    if (bytesRead > maxBytes) {
      const message = `is larger than the limit of ${maxBytes} bytes`;
      findings.refuseAndStop({ line: 1, field: 'file', message });
      break;
    }
    const items: NachaItem[] = [];
    for (const record of framer.push(decode(piece), { last: piece.length < PIECE_BYTES })) {
      const item = parser.take(record);
      if (item && !summaryOnly && findings.errors.length === 0) items.push(item);
    }
    yield items;
    if (findings.stopped) break;
  }
  yield [{ kind: 'summary', summary: parser.finish() }];
}

/** The same, an item at a time, at the cost of a promise for each. */
export async function* readNacha(
  content: NachaContent,
  options: ReadOptions = {},
): AsyncGenerator<NachaItem, void> {
  for await (const items of readNachaInPieces(content, options)) {
    for (const item of items) yield item;
  }
}

/** Checks a whole file and keeps none of its entries. */
export async function inspectNacha(
  content: NachaContent,
  options: ReadOptions = {},
): Promise<NachaSummary> {
  for await (const [item] of readNachaInPieces(content, { ...options, summaryOnly: true })) {
    if (item?.kind === 'summary') return item.summary;
  }
  throw new Error('The NACHA reader ended without a summary');
}
