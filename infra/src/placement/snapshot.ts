import type { PlainDate } from '@estes/contracts';
import { MIGRATION_LOCK, type Checksums } from '../postgres/migrations.ts';
import {
  appliedMigrations,
  readSequences,
  tenantTables,
  type Sequences,
  type Table,
} from './catalog.ts';
import { businessDates } from './census.ts';
import { oneRow, withOwner, type Owner } from './owner.ts';
import { belongsTo, copyOut } from './rows.ts';

/** One credit union's data in every service, at one moment. */
export interface Snapshot {
  readonly creditUnionId: string;
  readonly epoch: number;
  readonly takenAt: Date;
  /** The bureau's own records have none. */
  readonly businessDate: PlainDate | null;
  readonly migrations: Checksums;
  readonly sequences: Sequences;
  readonly tables: readonly (Table & { readonly rows: number })[];
  /** Whatever the snapshot does not see was written by this transaction or a later one. */
  readonly horizon: string;
  readonly rowsOf: (table: Table) => AsyncIterable<Buffer>;
}

/** Begins a transaction that sees one moment, and gives its horizon. */
export async function beginSnapshot(owner: Owner): Promise<{ horizon: string; takenAt: Date }> {
  await owner.query('begin isolation level repeatable read read only');
  return oneRow(
    owner,
    `select pg_snapshot_xmin(pg_current_snapshot())::xid as horizon, clock_timestamp() as "takenAt"`,
  );
}

/** It blocks no posting. Only a migration waits for it, since one may rewrite a table under it. */
export async function withSnapshot<T>(
  owner: Owner,
  creditUnionId: string,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  await owner.query(`select pg_advisory_lock_shared(${MIGRATION_LOCK})`);
  const moment = await beginSnapshot(owner);
  const { rows: residents } = await owner.query<{ epoch: number }>(
    `select epoch from placement.residents where credit_union = $1 and state = 'resident'`,
    [creditUnionId],
  );
  if (!residents[0]) throw new Error(`${creditUnionId} does not live on that server.`);

  const mine = belongsTo(creditUnionId);
  const tables = [];
  for (const table of await tenantTables(owner)) {
    const { count } = await oneRow<{ count: string }>(
      owner,
      `select count(*) from ${table.name} where ${mine}`,
    );
    tables.push({ ...table, rows: Number(count) });
  }
  const result = await work({
    ...{ creditUnionId, tables, ...moment, ...residents[0] },
    businessDate: (await businessDates(owner)).get(creditUnionId) ?? null,
    migrations: await appliedMigrations(owner),
    sequences: await readSequences(owner),
    rowsOf: ({ name, columns }) =>
      copyOut(owner, `select ${columns.join()} from ${name} where ${mine}`),
  });
  await owner.query(`commit; select pg_advisory_unlock_shared(${MIGRATION_LOCK})`);
  return result;
}

export function withSnapshotOn<T>(
  ownerUrl: string,
  creditUnionId: string,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  return withOwner(ownerUrl, (owner) => withSnapshot(owner, creditUnionId, work));
}
