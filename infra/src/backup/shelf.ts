import { createReadStream } from 'node:fs';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { parseDate, type PlainDate } from '@estes/contracts';
import { DRAFT_ENDING, draftOf, renameDurably, writeWhole } from '../work/whole-file.ts';
import type { Manifest } from './backup-file.ts';
import { expired, type Dated } from './retention.ts';

export interface Shelved extends Dated {
  readonly path: string;
}

type Facts = Pick<Manifest, 'businessDate' | 'takenAt'>;

const NAME = /^[\w-]+_(\d{4}-\d\d-\d\d)_(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d\.\d{3})Z\.backup$/;
const ABANDONED_AFTER_MS = 86_400_000;

/** The bureau's own records have no business date, and go by the calendar. */
export const dateOfBackup = ({ businessDate, takenAt }: Facts): PlainDate =>
  businessDate ?? (takenAt.toISOString().slice(0, 10) as PlainDate);

/** The names in a folder that may not have been made yet, in order. */
export async function namesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    if ((error as { code?: string }).code === 'ENOENT') return [];
    throw error;
  });
  return names.sort();
}

/** Deletes what commands that were killed had begun to write. */
export async function clearDrafts(folder: string): Promise<void> {
  for (const name of (await namesIn(folder)).filter((each) => each.endsWith(DRAFT_ENDING))) {
    const found = await stat(join(folder, name)).catch(() => undefined);
    if (found && Date.now() - found.mtimeMs > ABANDONED_AFTER_MS) await rm(join(folder, name));
  }
}

/** One credit union's folder of backups. Only a file that has been verified ends in `.backup`. */
export class Shelf {
  readonly #folder: string;
  readonly #creditUnionId: string;

  constructor(root: string, creditUnionId: string) {
    this.#folder = join(root, creditUnionId);
    this.#creditUnionId = creditUnionId;
  }

  async list(): Promise<Shelved[]> {
    return (await namesIn(this.#folder)).flatMap((name) => {
      const date = parseDate(NAME.exec(name)?.[1] ?? '');
      const takenAt = new Date(name.replace(NAME, '$2-$3-$4T$5:$6:$7Z'));
      return date ? [{ path: join(this.#folder, name), date, takenAt }] : [];
    });
  }

  /** Where to write a backup until it has been verified. */
  async draft(): Promise<string> {
    await mkdir(this.#folder, { recursive: true, mode: 0o700 });
    return draftOf(join(this.#folder, this.#creditUnionId));
  }

  /** Of books that do not prove only the latest copy is kept, however often it is tried. */
  async shelve(
    draft: string,
    facts: Facts,
    as: 'backup' | 'replaced' | 'unproved',
  ): Promise<string> {
    const stamp = `_${dateOfBackup(facts)}_${facts.takenAt.toISOString().replace(/[-:]/g, '')}`;
    const path = join(
      this.#folder,
      `${this.#creditUnionId}${as === 'unproved' ? '' : stamp}.${as}`,
    );
    await renameDurably(draft, path);
    return path;
  }

  /** Gives the paths that it deleted. */
  async prune(): Promise<string[]> {
    const paths = expired(await this.list()).map(({ path }) => path);
    for (const path of paths) await rm(path);
    await clearDrafts(this.#folder);
    return paths;
  }

  /** Makes a copy of that backup the only one here. An earlier one goes once this one is whole. */
  async holdOnly(backup: string): Promise<void> {
    const copy = join(this.#folder, basename(backup));
    const held = (await this.list()).map(({ path }) => path);
    await mkdir(this.#folder, { recursive: true, mode: 0o700 });
    const [here, there] = await Promise.all([stat(this.#folder), stat(dirname(backup))]);
    if (here.dev === there.dev && here.ino === there.ino) {
      throw new Error(`${this.#folder} is where the backups themselves are kept.`);
    }
    if (!held.includes(copy)) await writeWhole(copy, bytesOf(backup));
    for (const path of held) if (path !== copy) await rm(path);
  }
}

/** Opens the file only when it is read, so that a failure to open it reaches the reader. */
export async function* bytesOf(path: string): AsyncGenerator<Buffer> {
  yield* createReadStream(path, { highWaterMark: 2 ** 20 }) as AsyncIterable<Buffer>;
}
