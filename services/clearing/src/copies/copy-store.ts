import { createHash } from 'node:crypto';
import type { Content } from '@estes/contracts';
import { newId, sql, type Scope, type Source } from '@estes/infra';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';

const CHUNK_BYTES = 256 * 1024;
/** Well past the time that the gateway allows a request. */
const UPLOAD_LIMIT_MS = 20 * 60_000;

export interface Copy {
  readonly copyId: string;
  readonly sizeBytes: number;
  readonly sha256: string;
}

/** Recuts content into chunks of one size, and a last one that is shorter. The buffer is reused. */
async function* chunksOf(content: Content): AsyncGenerator<Buffer> {
  const chunk = Buffer.alloc(CHUNK_BYTES);
  let filled = 0;
  for await (const received of content) {
    for (let taken = 0; taken < received.length;) {
      const part = received.subarray(taken, taken + CHUNK_BYTES - filled);
      chunk.set(part, filled);
      taken += part.length;
      filled = (filled + part.length) % CHUNK_BYTES;
      if (filled === 0) yield chunk;
    }
  }
  if (filled > 0) yield chunk.subarray(0, filled);
}

/** A transaction for each chunk, so that a slow sender holds no connection. */
export async function writeCopy(
  { db, vault, now }: ClearingPlatform,
  { id, content }: { id: string; content: Content },
  scope: Scope,
): Promise<{ sizeBytes: number; sha256: string }> {
  const expiresAt = new Date(now().getTime() + UPLOAD_LIMIT_MS);
  await db.transact(scope, ({ models }) => models.copy.create({ data: { id, expiresAt } }));

  const hash = createHash('sha256');
  let sizeBytes = 0;
  for await (const chunk of chunksOf(content)) {
    const insert = sql`
      insert into copy_chunks (copy_id, index, sealed)
      values (${id}, ${sizeBytes / CHUNK_BYTES}, ${vault.sealBytes(scope.creditUnionId, chunk)})`;
    await db.transact(scope, (tx) => tx.send(insert));
    hash.update(chunk);
    sizeBytes += chunk.length;
  }
  return { sizeBytes, sha256: hash.digest('hex') };
}

export async function keepCopy({ models }: ClearingTransaction, id: string): Promise<void> {
  await models.copy.updateMany({ where: { id }, data: { expiresAt: null } });
}

/** Writes a copy, and keeps it only if `record` makes a row for it, in the same transaction. */
export async function storeCopy(
  platform: ClearingPlatform,
  content: Content,
  scope: Scope,
  record: (tx: ClearingTransaction, copy: Copy) => Promise<boolean>,
): Promise<void> {
  const copyId = newId();
  const written = await writeCopy(platform, { id: copyId, content }, scope);
  await platform.db.transact(scope, async (tx) => {
    if (await record(tx, { copyId, ...written })) await keepCopy(tx, copyId);
    else discardCopy(tx, copyId);
  });
}

export async function discardUnlessKept(
  { models }: ClearingTransaction,
  id: string,
): Promise<void> {
  await models.copy.deleteMany({ where: { id, expiresAt: { not: null } } });
}

export function discardCopy(tx: ClearingTransaction, id: string): void {
  tx.send(sql`delete from copies where id = ${id}`);
}

export async function readChunk(
  { db, vault }: ClearingPlatform,
  { fileId, index }: { fileId: string; index: number },
  scope: Scope,
): Promise<Buffer | undefined> {
  const select = sql`select sealed from copy_chunks where copy_id = ${fileId} and index = ${index}`;
  const row = await db.read(scope, (tx) => tx.first<{ sealed: Buffer }>(select));
  return row && vault.openBytes(scope.creditUnionId, row.sealed);
}

export async function* contentOf(
  platform: ClearingPlatform,
  { copyId, sizeBytes }: Omit<Copy, 'sha256'>,
  scope: Scope,
): Content {
  for (let index = 0, sentBytes = 0; sentBytes < sizeBytes; index++) {
    const chunk = await readChunk(platform, { fileId: copyId, index }, scope);
    if (!chunk) throw new Error(`The stored copy ${copyId} lacks chunk ${index}.`);
    sentBytes += chunk.length;
    yield chunk;
  }
}

/** A copy for the reader of tables, which comes back to the same chunk again and again. */
export function sourceOf(
  platform: ClearingPlatform,
  { id: fileId, sizeBytes }: { id: string; sizeBytes: number },
  scope: Scope,
): Source {
  let latest: { index: number; chunk: Buffer } | undefined;
  async function* read(start: number, end: number): Content {
    for (let at = start; at < Math.min(end, sizeBytes);) {
      const index = Math.floor(at / CHUNK_BYTES);
      const chunk =
        latest?.index === index
          ? latest.chunk
          : await readChunk(platform, { fileId, index }, scope);
      if (!chunk) throw new Error(`The stored copy of file ${fileId} lacks chunk ${index}.`);
      latest = { index, chunk };
      const part = chunk.subarray(at % CHUNK_BYTES, end - index * CHUNK_BYTES);
      at += part.length;
      yield part;
    }
  }
  return { sizeBytes, read };
}
