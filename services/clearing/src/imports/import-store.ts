import { Refusal, type Cents, type conversion, type Fault } from '@estes/contracts';
import { MAX_LISTED_FINDINGS, rowsOf, sql, type Transaction } from '@estes/infra';

export interface Import extends conversion.ImportReport {
  readonly acknowledgeDuplicates: boolean;
  readonly expectedRows: number | null;
  readonly expectedTotal: Cents | null;
  readonly sizeBytes: number;
  readonly contentDigest: string | null;
  readonly loadedThrough: number | null;
}

export async function readImport(tx: Transaction, id: string): Promise<Import> {
  const found = await tx.first<Import>(sql`select * from imports where id = ${id}`);
  if (found) return found;
  throw new Refusal('file_not_found', `There is no import ${id}.`);
}

export function readImports(tx: Transaction, before: string, limit: number): Promise<Import[]> {
  return tx.query(sql`
    select id, kind, name, status, dry_run, rows, imported, total, warning_count, actor,
      received_at, finished_at, job_id
    from imports where id < ${before} order by id desc limit ${limit}`);
}

/** The import that took rows with this digest, if one did. */
export function readTwin(tx: Transaction, digest: string): Promise<Import | undefined> {
  return tx.first(sql`
    select * from imports
    where content_digest = ${digest} and status in ('loading', 'stalled', 'loaded')`);
}

/**
 * A runner whose lease has lapsed may still be at work beside its successor. Each changes an
 * import only if it stands as that runner last saw it, and keeps it so until the transaction ends.
 */
export async function holdAsSeen(tx: Transaction, seen: Import): Promise<void> {
  const held = await tx.first(sql`
    select from imports where id = ${seen.id} and status = ${seen.status}
      and loaded_through is not distinct from ${seen.loadedThrough} for update`);
  if (!held) throw new Refusal('unavailable', 'Another runner has taken the import further.');
}

export async function advance(
  tx: Transaction,
  seen: Import,
  changes: Partial<Import>,
): Promise<Import> {
  await holdAsSeen(tx, seen);
  const next = { ...seen, ...changes };
  tx.send(sql`
    update imports set (status, content_digest, rows, total, imported, loaded_through,
      warning_count, warnings, problem, finished_at) = (
      select status, content_digest, rows, total, imported, loaded_through,
        warning_count, warnings, problem, finished_at
      from ${rowsOf('imports', [next])})
    where id = ${seen.id}`);
  return next;
}

/** New ones come first, so that a flood of early warnings cannot hide a row that was set aside. */
export function warned(
  { warnings, warningCount }: Import,
  more: readonly Fault[],
): Pick<Import, 'warnings' | 'warningCount'> {
  return {
    warnings: [...more, ...warnings].slice(0, MAX_LISTED_FINDINGS),
    warningCount: warningCount + more.length,
  };
}
