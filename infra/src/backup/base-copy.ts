import { createWriteStream } from 'node:fs';
import { chown, mkdir, readdir } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { postgresAccount } from '../embedded/postgres-binaries.ts';
import { oneRow, type Owner } from '../placement/owner.ts';
import type { Vault } from '../secrets/vault.ts';
import { readSealed, type Section } from './sealed-file.ts';
import { bytesOf } from './shelf.ts';

// What PostgreSQL's manual says to leave out of a base backup.
const LEFT_EMPTY = /^pg_(wal|replslot|dynshmem|notify|serial|snapshots|stat_tmp|subtrans)$/;
const LEFT_OUT = /^(postmaster\.(pid|opts)|pg_internal\.init.*|pgsql_tmp.*)$/;

const entry = z.object({
  path: z.string().regex(/^\w[\w.]*(\/\w[\w.]*)*$/),
  isFolder: z.boolean(),
});

/** A table dropped during the copy is dropped again by the log. */
function unlessGone(error: unknown): [] {
  if ((error as { code?: string }).code === 'ENOENT') return [];
  throw error;
}

async function* contentOf(path: string): AsyncGenerator<Buffer> {
  try {
    yield* bytesOf(path);
  } catch (error) {
    unlessGone(error);
  }
}

async function* walk(root: string, folder: string): AsyncGenerator<Section> {
  for (const found of await readdir(join(root, folder), { withFileTypes: true }).catch(
    unlessGone,
  )) {
    if (LEFT_OUT.test(found.name)) continue;
    const path = posix.join(folder, found.name);
    const isFolder = found.isDirectory();
    yield { heading: { path, isFolder }, body: isFolder ? [] : contentOf(join(root, path)) };
    if (isFolder && !LEFT_EMPTY.test(path)) yield* walk(root, path);
  }
}

/** A running server's files. The packaged PostgreSQL has no `pg_basebackup` to do this. */
export async function* baseSections(owner: Owner, serverFolder: string): AsyncGenerator<Section> {
  await owner.query(`select pg_backup_start('estes', fast => true)`);
  yield* walk(serverFolder, '');
  const stop = 'select labelfile from pg_backup_stop(wait_for_archive => false)';
  const { labelfile } = await oneRow<{ labelfile: string }>(owner, stop);
  yield { heading: { path: 'backup_label', isFolder: false }, body: [Buffer.from(labelfile)] };
}

/** Gives something that we made to the account that PostgreSQL will run as. */
export function handOver(): (path: string) => Promise<void> {
  const account = postgresAccount();
  return async (path) => account && chown(path, account.uid, account.gid);
}

export async function unpackBase(file: string, serverFolder: string, vault: Vault): Promise<void> {
  const give = handOver();
  await mkdir(serverFolder, { mode: 0o700 });
  await give(serverFolder);
  for await (const { heading, body } of readSealed(file, vault)) {
    const { path, isFolder } = entry.parse(heading);
    const target = join(serverFolder, path);
    if (isFolder) await mkdir(target, { mode: 0o700 });
    else await pipeline(body, createWriteStream(target, { mode: 0o600 }));
    await give(target);
  }
}
