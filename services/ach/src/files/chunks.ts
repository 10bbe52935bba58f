import type { Content } from '@estes/contracts';
import { readNachaInPieces, type NachaEntry, type NachaHeader } from '../nacha/index.ts';

/** An entry can name two members, and `deposits` looks up a thousand at once. */
const CHUNK_RECORDS = 500;

export interface Chunk {
  readonly header: NachaHeader;
  readonly entries: readonly NachaEntry[];
  readonly positions: readonly number[];
}

/** Addenda count towards a chunk, so that its size is bounded whatever the class. */
export async function* chunksOf(content: Content, { after = 0 } = {}): AsyncGenerator<Chunk> {
  let header: NachaHeader | undefined;
  let [entries, positions]: [NachaEntry[], number[]] = [[], []];
  let [position, records] = [0, 0];
  for await (const piece of readNachaInPieces(content)) {
    for (const read of piece) {
      if (read.kind === 'summary' && !read.summary.valid) {
        throw new Error('A stored copy no longer reads as it did when it was received.');
      }
      if (read.kind === 'header') header = read.header;
      if (read.kind === 'entry' && ++position > after) {
        entries.push(read.entry);
        positions.push(position);
        records += read.entry.records.length;
      }
      if (!header || records < (read.kind === 'summary' ? 1 : CHUNK_RECORDS)) continue;
      yield { header, entries, positions };
      [entries, positions, records] = [[], [], 0];
    }
  }
}
