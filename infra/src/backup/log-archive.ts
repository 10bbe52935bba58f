import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { oneRow, withOwner, type Owner } from '../placement/owner.ts';
import type { Narrator } from '../placement/rows.ts';
import type { Vault } from '../secrets/vault.ts';
import { draftOf, renameDurably } from '../work/whole-file.ts';
import { baseSections } from './base-copy.ts';
import { needsBase, SEGMENT_BYTES, segmentName, spentFiles, type Chain } from './log-chain.ts';
import { writeSealed } from './sealed-file.ts';
import { bytesOf, clearDrafts, namesIn } from './shelf.ts';

/** An embedded server, whose files this process can read. */
export interface LocalServer {
  readonly ownerUrl: string;
  readonly folder: string;
}

export interface Archived {
  readonly segments: number;
  readonly tookBase: boolean;
  /** Recovery can reach any instant up to this one. */
  readonly reaches: Date;
}

/**
 * A replication slot makes PostgreSQL keep its log until we have taken it. Unlike an
 * `archive_command`, it needs no restart, and the server never has the key or the archive's path.
 */
const SLOT = 'estes_archive';

/** `SEGMENT.wal`, or `SEGMENT_INSTANT.wal`, or `SEGMENT_INSTANT.base`. */
const NAME = /^00000001([0-9A-F]{8})([0-9A-F]{8})(?:_(\d+))?\.(base|wal)$/;

const nameOf = (segment: number, instant: Date | undefined, kind: 'base' | 'wal'): string =>
  `${segmentName(segment)}${instant ? `_${instant.getTime()}` : ''}.${kind}`;

const segmentAt = (position: string): string =>
  `floor((${position} - '0/0') / ${SEGMENT_BYTES})::int`;

async function readChain(folder: string): Promise<Chain> {
  const found = (await namesIn(folder)).flatMap((name) => {
    const [, high = '', low = '', instantMs, kind] = NAME.exec(name) ?? [];
    const number = parseInt(high, 16) * 256 + parseInt(low, 16);
    const instant = instantMs === undefined ? undefined : new Date(Number(instantMs));
    return { file: join(folder, name), number, instant, kind };
  });
  return {
    bases: found.flatMap(({ file, number, instant, kind }) =>
      kind === 'base' && instant ? { file, firstSegment: number, finishedAt: instant } : [],
    ),
    segments: found.flatMap(({ file, number, instant, kind }) =>
      kind === 'wal' ? { file, number, reaches: instant } : [],
    ),
  };
}

/** Gives the first segment that the slot holds. A slot that fell too far behind is made anew. */
async function holdLog(owner: Owner): Promise<number> {
  const ours = `from pg_replication_slots where slot_name = '${SLOT}'`;
  await owner.query(`
    select pg_drop_replication_slot(slot_name) ${ours} and wal_status = 'lost';
    select pg_create_physical_replication_slot('${SLOT}', true) where not exists (select ${ours})`);
  const first = `select ${segmentAt('restart_lsn')} as first ${ours}`;
  return (await oneRow<{ first: number }>(owner, first)).first;
}

/** Ends the current segment, and gives a position in the next. */
async function finishSegment(
  owner: Owner,
): Promise<{ reaches: Date; position: string; next: number }> {
  const reaches = new Date();
  // Recovery knows that it has passed an instant only by meeting a later commit.
  await owner.query('select pg_sleep(0.002), pg_current_xact_id()');
  await owner.query('select pg_switch_wal()');
  const finished = await oneRow<{ position: string; next: number }>(
    owner,
    `select position, ${segmentAt('position')} as next from pg_current_wal_flush_lsn() as position`,
  );
  return { reaches, ...finished };
}

/** The base copies and write-ahead log of embedded servers, for recovery to a chosen instant. */
export class LogArchive {
  readonly #root: string;
  readonly #vault: Vault;

  constructor(backups: string, vault: Vault) {
    this.#root = join(backups, '_log');
    this.#vault = vault;
  }

  /** One for each server: an installation that was rebuilt has a new server with a new log. */
  async chains(): Promise<Chain[]> {
    return Promise.all((await this.#folders()).map(readChain));
  }

  /** Takes the log up to this moment, after a base copy if one is due. */
  extend(server: LocalServer, narrate: Narrator): Promise<Archived> {
    return withOwner(server.ownerUrl, async (owner) => {
      await owner.query(`select pg_advisory_lock(hashtext('${SLOT}'))`);
      const folder = await this.#folderOf(owner);
      await mkdir(folder, { recursive: true, mode: 0o700 });
      const first = await holdLog(owner);
      const chain = await readChain(folder);
      const tookBase = needsBase(chain, first, new Date());
      if (tookBase) {
        narrate("copying the server's files");
        const draft = draftOf(join(folder, 'base'));
        await writeSealed(draft, this.#vault, baseSections(owner, server.folder));
        await renameDurably(draft, join(folder, nameOf(first, new Date(), 'base')));
      }

      const { reaches, position, next } = await finishSegment(owner);
      // After a crash the slot may be behind what we have.
      const held = new Set(chain.segments.map(({ number }) => number));
      for (let number = first; number < next; number++) {
        if (held.has(number)) continue;
        const heading = segmentName(number);
        const file = join(folder, nameOf(number, number === next - 1 ? reaches : undefined, 'wal'));
        await writeSealed(file, this.#vault, [
          { heading, body: bytesOf(join(server.folder, 'pg_wal', heading)) },
        ]);
      }
      await owner.query('select pg_replication_slot_advance($1, $2)', [SLOT, position]);
      return { segments: next - first, tookBase, reaches };
    });
  }

  /** The same, for a server that is being archived here. Any other is left as it is. */
  async extendIfBegun(server: LocalServer, narrate: Narrator): Promise<void> {
    const folder = await withOwner(server.ownerUrl, (owner) => this.#folderOf(owner));
    if ((await this.#folders()).includes(folder)) await this.extend(server, narrate);
  }

  async prune(): Promise<void> {
    for (const folder of await this.#folders()) {
      for (const file of spentFiles(await readChain(folder), new Date())) await rm(file);
      await clearDrafts(folder);
    }
  }

  async #folderOf(owner: Owner): Promise<string> {
    const identify = 'select system_identifier as id from pg_control_system()';
    return join(this.#root, (await oneRow<{ id: string }>(owner, identify)).id);
  }

  async #folders(): Promise<string[]> {
    const names = (await namesIn(this.#root)).filter((name) => /^-?\d+$/.test(name));
    return names.map((name) => join(this.#root, name));
  }
}
