/** For formats that have no row of headings. The parsers are loaded only when they are needed. */
import type { Grid, Source } from './source.ts';

/** The file as rows, under each separator in turn. */
export async function openDelimited(source: Source): Promise<Grid[]> {
  return (await import('./delimited.ts')).delimitedGrids(source);
}

/** Finds the file's encoding, and gives a way to read it from the top as text. */
export async function openText(source: Source): Promise<() => AsyncGenerator<string>> {
  const { decode, encodingOf } = await import('./encoding.ts');
  const encoding = await encodingOf(source);
  return () => decode(source, encoding);
}
