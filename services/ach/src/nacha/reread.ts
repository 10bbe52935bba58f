import type { PlainDate } from '@estes/contracts';
import { BatchParser } from './batch-parser.ts';
import type { NachaEntry } from './entry.ts';
import { Findings } from './findings.ts';
import type { NachaRecord } from './framing.ts';

/** Reads entries again from the records that were kept of a valid file, in any order. */
export function batchReader(
  header: NachaRecord,
  fileDate: PlainDate,
): (kept: Pick<NachaEntry, 'line' | 'records'>) => NachaEntry {
  const parser = new BatchParser(header, fileDate, new Findings());
  return ({ line, records: [detail = '', ...addenda] }) => {
    parser.openEntry({ line, text: detail });
    for (const text of addenda) parser.addAddenda({ line, text });
    const entry = parser.closeEntry();
    if (!entry) throw new Error(`The entry on line ${line} no longer reads as it did.`);
    return entry;
  };
}
