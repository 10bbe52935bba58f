import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { lstat, mkdir, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withOwner } from '../placement/owner.ts';
import { randomToken } from '../secrets/secrets.ts';
import type { Logger } from '../telemetry/log.ts';
import { isLocked, lock } from './folder-lock.ts';
import { startPostgres, type PostgresOptions } from './postgres-server.ts';

const PREFIX = 'estes-scratch-';
const WHOLLY = { recursive: true, force: true, maxRetries: 10 };

/** Nothing in a scratch server has to outlive it. */
export const SCRATCH_SETTINGS = { fsync: 'off', full_page_writes: 'off', shared_buffers: '128MB' };

/** A process that was killed leaves members' data behind, which the next one clears away. */
async function clearAbandoned(): Promise<void> {
  for (const name of await readdir(tmpdir())) {
    const path = join(tmpdir(), name);
    if (!name.startsWith(PREFIX) || (await isLocked(path))) continue;
    const found = await lstat(path).catch(() => undefined);
    if (found && found.uid === process.getuid?.()) await rm(path, WHOLLY);
  }
}

/** A private folder under TMPDIR, for as long as the work lasts. */
export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  await clearAbandoned();
  const folder = join(tmpdir(), PREFIX + randomUUID());
  const held = await lock(folder);
  const clear = (): void => rmSync(folder, WHOLLY);
  process.once('exit', clear);
  try {
    await mkdir(folder, { mode: 0o700 });
    return await work(folder);
  } finally {
    process.off('exit', clear);
    await rm(folder, WHOLLY);
    held?.close();
  }
}

/** Runs PostgreSQL on a folder that is about to be thrown away. */
export async function withServerOn<T>(
  folder: string,
  options: PostgresOptions,
  work: (ownerUrl: string) => Promise<T>,
): Promise<T> {
  const { url, server } = await startPostgres(folder, options);
  try {
    return await work(url);
  } finally {
    await server.stop('SIGQUIT');
  }
}

/** Lends an empty database, and drops it afterwards. */
export type Scratch = <T>(work: (ownerUrl: string) => Promise<T>) => Promise<T>;

/** A PostgreSQL server of our own, in which a backup can be opened far from the live books. */
export function withScratch<T>(log: Logger, work: (scratch: Scratch) => Promise<T>): Promise<T> {
  const options = { password: randomToken(), log, settings: SCRATCH_SETTINGS };
  let lent = 0;
  return withScratchFolder((folder) =>
    withServerOn(join(folder, 'postgres'), options, (serverUrl) =>
      work(async (use) => {
        const name = `copy_${++lent}`;
        await withOwner(serverUrl, (owner) => owner.query(`create database ${name}`));
        try {
          return await use(new URL(name, serverUrl).href);
        } finally {
          await withOwner(serverUrl, (owner) => owner.query(`drop database ${name} with (force)`));
        }
      }),
    ),
  );
}
