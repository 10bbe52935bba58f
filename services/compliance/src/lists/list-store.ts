import type { compliance } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { noFiles, type Datings, type Files } from './entries.ts';

export interface Version extends compliance.ListInForce {
  /** When the entries last changed. */
  readonly revisedAt: Date;
}

export interface Parts extends Files {
  readonly datings: Datings;
}

export function readVersion(tx: Transaction): Promise<Version | undefined> {
  return tx.first(sql`
    select id, loaded_at, revised_at from list_loads order by loaded_at desc limit 1`);
}

export async function readParts(tx: Transaction): Promise<Parts> {
  const rows = await tx.query<{ part: string; content: unknown }>(sql`select * from list_parts`);
  const stored = Object.fromEntries(rows.map(({ part, content }) => [part, content]));
  return { ...noFiles(), datings: {}, ...stored };
}

export function writeParts(tx: Transaction, parts: Partial<Parts>): void {
  for (const [part, content] of Object.entries(parts)) {
    tx.send(sql`
      insert into list_parts (part, content) values (${part}, ${JSON.stringify(content)})
      on conflict (part, credit_union_id) do update set content = excluded.content`);
  }
}

type Summary = Omit<compliance.ListLoad, keyof compliance.ListInForce>;

export function recordLoad(tx: Transaction, version: Version, summary: Summary): void {
  tx.insert('list_loads', [{ ...version, summary }]);
}

export async function readLoads(
  tx: Transaction,
  before: string,
  limit: number,
): Promise<compliance.ListLoad[]> {
  const rows = await tx.query<Version & { summary: Summary }>(sql`
    select * from list_loads where id < ${before} order by id desc limit ${limit}`);
  return rows.map(({ id, loadedAt, summary }) => ({ id, loadedAt, ...summary }));
}
