import { randomBytes } from 'node:crypto';
import { open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

export const DRAFT_ENDING = '.draft';

/** A name beside `path` that nothing takes for the real thing. */
export const draftOf = (path: string): string =>
  `${path}.${randomBytes(6).toString('hex')}${DRAFT_ENDING}`;

export async function renameDurably(from: string, to: string): Promise<void> {
  await rename(from, to);
  const folder = await open(dirname(to), 'r');
  await folder.sync().finally(() => folder.close());
}

/** The file appears whole and durable, or not at all. By default only its owner can read it. */
export async function writeWhole(
  path: string,
  content: string | AsyncIterable<Uint8Array>,
  mode = 0o600,
): Promise<void> {
  const draft = draftOf(path);
  try {
    await writeFile(draft, content, { flag: 'wx', mode, flush: true });
    await renameDurably(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
