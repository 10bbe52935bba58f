import type { compliance, PlainDate } from '@estes/contracts';
import { broken, openText, sourceOfBytes } from '@estes/infra';
import { readCsv } from './csv.ts';
import type { Files } from './entries.ts';

export interface Reading {
  /** Those that the upload replaces. */
  readonly files: Partial<Files>;
  readonly publishedOn?: PlainDate | undefined;
}

/** Reads an upload whole, as CSV or as XML, or refuses with `invalid_file`. */
export async function readList(kind: compliance.ListFileKind, bytes: Buffer): Promise<Reading> {
  if (bytes.length === 0) throw broken('is empty');
  if (/^(504b0304|1f8b)/.test(bytes.toString('hex', 0, 4))) {
    throw broken("is an archive or a workbook. Load OFAC's CSV or XML file itself");
  }
  const source = sourceOfBytes(bytes);
  const text = await openText(source);
  const { value: start = '' } = (await text().next()) as { value?: string };
  if (!start.trimStart().startsWith('<')) return { files: await readCsv(kind, source) };
  if (kind !== 'sdn') throw broken('is XML, which is loaded with kind=sdn');
  return (await import('./xml.ts')).readXml(text());
}
