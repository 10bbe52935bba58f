/** One credit union's part of the exchange folder, as files on a disk that others also use. */
import { constants, createWriteStream } from 'node:fs';
import { lstat, open, readdir, rename, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { printable, type Content } from '@estes/contracts';
import { newId } from '@estes/infra';
import { ignoring, inRequiredFolder } from './pinned.ts';

/** A sender that writes under the final name has finished once it has been silent for this long. */
const QUIET_MS = 10_000;
const UNFINISHED = /^[.~]|\.(tmp|part|filepart|crdownload)$|^(thumbs\.db|desktop\.ini)$/i;
const MARKER_BYTES = 64;
const READ = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
const CLAIMED = /^\.estes-([\da-f-]{36})-(.+)$/;

/** A file that has been claimed. Its id is in its name on the disk, and so outlives a crash. */
export interface Arrival {
  readonly id: string;
  readonly name: string;
  readonly path: string;
  readonly sizeBytes: number;
}

/** Another replica may take or finish any file at any moment. */
export const unlessGone = <T>(work: Promise<T>): Promise<T | undefined> =>
  work.catch(ignoring('ENOENT'));

/** Gives nothing unless it is a plain file when it is opened, whatever it was a moment before. */
export async function openPlain(path: string): Promise<FileHandle | undefined> {
  const file = await open(path, READ).catch(ignoring('ENOENT', 'ELOOP', 'ENXIO'));
  if (!file || (await file.stat()).isFile()) return file;
  await file.close();
  return undefined;
}

/** Takes the place of whatever has that name, and so never writes through a link. */
async function replaceFile(folder: string, name: string, text: string): Promise<void> {
  const hidden = await writeHidden(folder, Readable.from([Buffer.from(`${text}\n`)]));
  await rename(hidden, join(folder, name)).finally(() => rm(hidden, { force: true }));
}

/** Links are never followed, here or in `claim`, so that no sender can reach beyond its folder. */
export async function foldersIn(folder: string): Promise<string[]> {
  const entries = (await unlessGone(readdir(folder, { withFileTypes: true }))) ?? [];
  return entries
    .flatMap((each) => (each.isDirectory() && !each.name.startsWith('.') ? each.name : []))
    .sort();
}

async function claim(folder: string, found: string, now: Date): Promise<Arrival | undefined> {
  const stats = await unlessGone(lstat(join(folder, found)));
  if (!stats?.isFile()) return undefined;
  const [, earlierId, earlierName] = CLAIMED.exec(found) ?? [];
  if (earlierId && earlierName) {
    return { id: earlierId, name: earlierName, path: join(folder, found), sizeBytes: stats.size };
  }
  if (UNFINISHED.test(found) || now.getTime() - stats.mtimeMs < QUIET_MS) return undefined;

  // Short enough for any disk, however many bytes its letters take.
  const [id, name] = [newId(), printable(found, 64) || 'unnamed'];
  const path = join(folder, `.estes-${id}-${name}`);
  return unlessGone(
    rename(join(folder, found), path).then(() => ({ id, name, path, sizeBytes: stats.size })),
  );
}

/** Those that were claimed before a crash come first, and the rest by name. */
export async function* arrivalsIn(folder: string, now: () => Date): AsyncGenerator<Arrival> {
  for (const found of ((await unlessGone(readdir(folder))) ?? []).sort()) {
    const arrival = await claim(folder, found, now());
    if (arrival) yield arrival;
  }
}

export async function setAside(
  { id, name, path }: Arrival,
  home: string,
  why: string,
): Promise<void> {
  await inRequiredFolder(home, ['refused'], async (folder) => {
    await replaceFile(folder, `${id}-${name}.txt`, why);
    await unlessGone(rename(path, join(folder, `${id}-${name}`)));
  });
}

async function readMarker(path: string): Promise<string> {
  const marker = await openPlain(path);
  if (!marker) return '';
  const start = marker.read(Buffer.alloc(MARKER_BYTES));
  const { buffer, bytesRead } = await start.finally(() => marker.close());
  return buffer.toString('utf8', 0, bytesRead).trim();
}

/** When the folder was first seen. What was written before then has been sent by other means. */
export async function watchedSince(folder: string, now: Date): Promise<Date> {
  const noted = new Date(await readMarker(join(folder, '.since')));
  if (!Number.isNaN(noted.getTime())) return noted;
  await replaceFile(folder, '.since', now.toISOString());
  return now;
}

/** Writes it in full under a hidden name, so that nobody can collect half of it. */
export async function writeHidden(folder: string, content: Content): Promise<string> {
  const path = join(folder, `.${newId()}.part`);
  await pipeline(content, createWriteStream(path, { flags: 'wx', mode: 0o640, flush: true }));
  return path;
}
