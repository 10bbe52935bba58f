import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { advanceSequences, tenantTables, type Table } from './catalog.ts';
import { oneRow, type Owner } from './owner.ts';
import type { Snapshot } from './snapshot.ts';

/** Told what long work is doing, in words for an operator. */
export type Narrator = (step: string) => void;

/** As a literal, because `copy` takes no parameters. */
export const belongsTo = (creditUnionId: string): string =>
  `credit_union_id = ${pg.escapeLiteral(creditUnionId)}`;

/** A query's rows in the text format of `copy`. It begins when it is first read. */
export async function* copyOut(owner: Owner, query: string): AsyncGenerator<Buffer> {
  yield* owner.query(copyTo(`copy (${query}) to stdout`)) as AsyncIterable<Buffer>;
}

/** Gives the number of rows taken. */
export async function copyIn(
  owner: Owner,
  { name, columns }: Pick<Table, 'name' | 'columns'>,
  rows: AsyncIterable<Buffer> | Iterable<Buffer>,
): Promise<number> {
  const sink = owner.query(copyFrom(`copy ${name} (${columns.join()}) from stdin`));
  await pipeline(rows, sink);
  return sink.rowCount;
}

export async function hasRows(owner: Owner, creditUnionId: string): Promise<boolean> {
  const tests = (await tenantTables(owner)).map(
    ({ name }) => `exists (select from ${name} where ${belongsTo(creditUnionId)})`,
  );
  return (await oneRow<{ found: boolean }>(owner, `select ${tests.join(' or ')} as found`)).found;
}

export async function deleteRows(owner: Owner, creditUnionId: string): Promise<void> {
  for (const { name } of (await tenantTables(owner)).reverse()) {
    await owner.query(`delete from ${name} where ${belongsTo(creditUnionId)}`);
  }
}

/** Fills a table, and holds the rows that arrived against the number that was promised. */
export async function fillTable(
  owner: Owner,
  table: Table & { readonly rows: number },
  rows: AsyncIterable<Buffer> | Iterable<Buffer>,
): Promise<void> {
  const taken = await copyIn(owner, table, rows);
  if (taken !== table.rows) throw new Error(`${table.name} got ${taken} of ${table.rows} rows.`);
  // The planner would otherwise take the newcomer for a credit union with no rows.
  if (taken > 1000) await owner.query(`analyze (skip_locked) ${table.name}`);
}

/** Puts the snapshot's rows in place of any that the server has, in the caller's transaction. */
export async function replaceRows(
  owner: Owner,
  snapshot: Snapshot,
  narrate: Narrator,
): Promise<void> {
  await deleteRows(owner, snapshot.creditUnionId);
  const total = snapshot.tables.reduce((sum, { rows }) => sum + rows, 0);
  let done = 0;
  for (const table of snapshot.tables.filter(({ rows }) => rows > 0)) {
    if (table.rows > 10_000)
      narrate(`copying ${table.name}, ${Math.floor((100 * done) / total)}% done`);
    await fillTable(owner, table, snapshot.rowsOf(table));
    done += table.rows;
  }
  await advanceSequences(owner, snapshot.sequences);
}
