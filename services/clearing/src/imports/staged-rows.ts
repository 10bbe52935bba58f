/** An import's rows between reading and loading. They hold tax ids, so each is sealed. */
import { conversion } from '@estes/contracts';
import { insertInto, refusalOf, sql, type Scope, type Transaction, type Vault } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';

/** As JSON has it, with the member or account that it was found to be about. */
export interface StagedRow extends Record<string, unknown> {
  readonly line: number;
}

export interface StagedBatch {
  readonly rows: StagedRow[];
  readonly lastRank: number;
}

const { MAX_BATCH_ROWS } = conversion;
const BEFORE_ALL = -(2 ** 31);

/** A row that an interrupted reading has staged is the same row, so it stays. */
export function stage(
  tx: Transaction,
  vault: Vault,
  importId: string,
  rows: readonly { rank: number; row: StagedRow }[],
): void {
  if (rows.length === 0) return;
  const sealed = rows.map(({ rank, row }) => ({
    importId,
    rank,
    line: row.line,
    sealedRow: vault.seal(tx.creditUnionId, JSON.stringify(row)),
  }));
  tx.send(sql`${insertInto('import_rows', sealed)} on conflict do nothing`);
}

export function discardStaged(tx: Transaction, importId: string): void {
  tx.send(sql`delete from import_rows where import_id = ${importId}`);
}

/** The rows after a rank. Batches never divide a rank, and are cut the same way every time. */
export async function* batchesOf(
  { db, vault }: ClearingPlatform,
  { importId, after }: { importId: string; after: number | null },
  scope: Scope,
): AsyncGenerator<StagedBatch> {
  for (let lastRank = after ?? BEFORE_ALL; ;) {
    const next = sql`
      select rank, line, sealed_row from import_rows
      where import_id = ${importId} and rank > ${lastRank}
      order by rank, line limit ${MAX_BATCH_ROWS + 1}`;
    const read = await db.read(scope, (tx) => {
      // The rows are too new to have statistics, and without them all that remain would be sorted.
      tx.send(sql`select set_config('enable_sort', 'off', true)`);
      return tx.query<{ rank: number; line: number; sealedRow: string }>(next);
    });
    const beyond = read[MAX_BATCH_ROWS];
    const taken = read.filter(({ rank }) => rank !== beyond?.rank);
    const last = taken.at(-1);
    if (!last && beyond) {
      const message = `is past the ${MAX_BATCH_ROWS} that a member, or a trial balance, may have in one file`;
      throw refusalOf([{ line: beyond.line, field: 'row', message }]);
    }
    if (!last) return;
    lastRank = last.rank;
    const rows = taken.map(
      ({ sealedRow }) => JSON.parse(vault.open(scope.creditUnionId, sealedRow)) as StagedRow,
    );
    yield { rows, lastRank };
  }
}
