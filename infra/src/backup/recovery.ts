import { open, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { SCRATCH_SETTINGS, withScratchFolder, withServerOn } from '../embedded/scratch.ts';
import type { Narrator } from '../placement/rows.ts';
import type { Vault } from '../secrets/vault.ts';
import type { Logger } from '../telemetry/log.ts';
import { handOver, unpackBase } from './base-copy.ts';
import type { LogArchive } from './log-archive.ts';
import { routeTo, SEGMENT_BYTES, segmentName, type Segment } from './log-chain.ts';
import { readSealed } from './sealed-file.ts';

const REPLAY = { limitMs: 6 * 3_600_000, attempts: 1 };
const BLANK = Buffer.alloc(2 ** 16);

/** A segment that was ended early is mostly zeros, which are left as holes to spare the disk. */
async function unpackSegment({ file, number }: Segment, path: string, vault: Vault): Promise<void> {
  const target = await open(path, 'w', 0o600);
  try {
    await target.truncate(SEGMENT_BYTES);
    let offset = 0;
    for await (const { heading, body } of readSealed(file, vault)) {
      if (heading !== segmentName(number))
        throw new Error(`${file} is not the segment that it is named for.`);
      for await (const chunk of body) {
        for (let at = 0; at < chunk.length; at += BLANK.length) {
          const piece = chunk.subarray(at, at + BLANK.length);
          if (!piece.equals(BLANK)) await target.write(piece, 0, piece.length, offset + at);
        }
        offset += chunk.length;
      }
    }
  } finally {
    await target.close();
  }
}

/** Lends the whole server as it stood at an instant, rebuilt from the archive in a scratch folder. */
export async function withServerAt<T>(
  at: Date,
  {
    archive,
    vault,
    log,
    narrate,
  }: { archive: LogArchive; vault: Vault; log: Logger; narrate: Narrator },
  work: (ownerUrl: string) => Promise<T>,
): Promise<T> {
  const route = routeTo(await archive.chains(), at);
  if ('refused' in route)
    throw new Error(`Cannot recover to ${at.toISOString()}: ${route.refused}.`);

  return withScratchFolder(async (scratch) => {
    const folder = join(scratch, 'postgres');
    const give = handOver();
    narrate(`unpacking the base copy of ${route.base.finishedAt.toISOString()}`);
    await unpackBase(route.base.file, folder, vault);
    narrate(`replaying ${route.segments.length} segments of log`);
    for (const segment of route.segments) {
      const path = join(folder, 'pg_wal', segmentName(segment.number));
      await unpackSegment(segment, path, vault);
      await give(path);
    }
    await writeFile(join(folder, 'recovery.signal'), '');
    await give(join(folder, 'recovery.signal'));

    const settings = {
      ...SCRATCH_SETTINGS,
      // A command is required. When it fails PostgreSQL looks in pg_wal, where the log already is.
      restore_command: 'false',
      recovery_target_time: at.toISOString().replace('T', ' ').replace('Z', '+00'),
      recovery_target_action: 'promote',
      // So the server answers only once it has arrived.
      hot_standby: 'off',
    };
    const password = vault.digest('server', 'postgres');
    return withServerOn(folder, { password, log, settings, patience: REPLAY }, work);
  });
}
