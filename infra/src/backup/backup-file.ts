import { instant, plainDate } from '@estes/contracts';
import { z } from 'zod';
import { advanceSequences, strangeMigration, tenantTables } from '../placement/catalog.ts';
import { withOwner } from '../placement/owner.ts';
import { fillTable } from '../placement/rows.ts';
import type { Snapshot } from '../placement/snapshot.ts';
import { knownMigrations, migrate, type Schema } from '../postgres/migrations.ts';
import { countByKey } from '../secrets/reseal.ts';
import type { Vault } from '../secrets/vault.ts';
import { readHeading, readSealed, writeSealed, type Section } from './sealed-file.ts';

/** A backup's first section. Each of the others is a table's name and its rows. */
const manifest = z.object({
  kind: z.literal('credit union'),
  creditUnionId: z.string(),
  epoch: z.int(),
  takenAt: instant,
  businessDate: plainDate.nullable(),
  /** Cards, tax ids and tokens are found by keyed hash, so the rows are of no use under another. */
  hashKeyId: z.string(),
  migrations: z.record(z.string(), z.string()),
  sequences: z.record(z.string(), z.string()),
  rows: z.record(z.string(), z.int()),
});
export type Manifest = z.output<typeof manifest>;

/** What it takes to make sense of a backup. */
export interface Reading {
  readonly vault: Vault;
  readonly schemas: readonly Schema[];
}

const hashKeyId = (vault: Vault): string => vault.digest('hash key id').slice(0, 8);

export const rowsIn = ({ rows }: Manifest): number =>
  Object.values(rows).reduce((sum, count) => sum + count, 0);

export async function writeBackup(
  path: string,
  snapshot: Snapshot,
  vault: Vault,
): Promise<Manifest> {
  const { tables, horizon, rowsOf, ...facts } = snapshot;
  const written: Manifest = {
    kind: 'credit union',
    ...facts,
    hashKeyId: hashKeyId(vault),
    rows: Object.fromEntries(tables.map(({ name, rows }) => [name, rows])),
  };
  const sections: Section[] = [
    { heading: z.encode(manifest, written), body: [] },
    ...tables.map((table) => ({ heading: table.name, body: rowsOf(table) })),
  ];
  await writeSealed(path, vault, sections);
  return written;
}

/** Refuses a backup that this Estes could not use. */
export async function readManifest(path: string, { vault, schemas }: Reading): Promise<Manifest> {
  const read = manifest.safeParse(await readHeading(path, vault)).data;
  if (!read) throw new Error(`${path} is not the backup of a credit union.`);
  if (read.hashKeyId !== hashKeyId(vault)) {
    throw new Error(
      `${path} was made with another hashKey. Use the secrets file that it was made with.`,
    );
  }
  const strange = strangeMigration(read.migrations, await knownMigrations(schemas));
  if (strange === undefined) return read;
  const advice = 'Restore it with the version of Estes that made it, or a later one.';
  throw new Error(`${path} has migration ${strange}, which this version of Estes lacks. ${advice}`);
}

async function loadRows(
  path: string,
  read: Manifest,
  ownerUrl: string,
  vault: Vault,
): Promise<void> {
  await withOwner(ownerUrl, async (owner) => {
    const unfilled = new Map((await tenantTables(owner)).map((table) => [table.name, table]));
    for await (const { heading, body } of readSealed(path, vault)) {
      if (typeof heading !== 'string') continue;
      const table = unfilled.get(heading);
      if (!table) throw new Error(`${path} has the table ${heading}, which no migration makes.`);
      await fillTable(owner, { ...table, rows: read.rows[heading] ?? 0 }, body);
      unfilled.delete(heading);
    }
    if (unfilled.size > 0) throw new Error(`${path} lacks ${[...unfilled.keys()].join(', ')}.`);
    await advanceSequences(owner, read.sequences);
    await owner.query('insert into placement.residents values ($1, $2)', [
      read.creditUnionId,
      read.epoch,
    ]);
  });
}

/**
 * Loads a backup into an empty database, under the tables that it was made from, and then migrates
 * it to this version. So an old backup is brought forward by the same code as live data was.
 */
export async function loadBackup(
  path: string,
  ownerUrl: string,
  reading: Reading,
): Promise<Manifest> {
  const { vault, schemas } = reading;
  const read = await readManifest(path, reading);
  await migrate({ ownerUrl, home: false, only: read.migrations }, schemas, vault);
  await loadRows(path, read, ownerUrl, vault);
  await migrate({ ownerUrl, home: false }, schemas, vault);

  const lacking = [...(await countByKey(ownerUrl)).keys()].find((id) => !vault.keyIds.includes(id));
  if (lacking === undefined) return read;
  throw new Error(`${path} holds values under the key ${lacking}, which the secrets file lacks.`);
}
