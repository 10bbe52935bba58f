import { Refusal, type clearing } from '@estes/contracts';
import { sql, type Sql, type Transaction } from '@estes/infra';

export interface StoredOutgoing extends clearing.OutgoingFile {
  readonly copyId: string;
}

export const outgoingUrl = (creditUnionId: string, id: string): string =>
  `/v1/credit-unions/${creditUnionId}/outgoing-files/${id}/content`;

/** Newest first. */
export async function readOutgoingFiles(
  tx: Transaction,
  where: Sql,
  limit: number,
): Promise<StoredOutgoing[]> {
  const rows = await tx.query<Omit<StoredOutgoing, 'url'>>(sql`
    select id, kind, name, size_bytes, sha256, made_at, return_set_id, delivered_at, copy_id
    from outgoing_files where ${where} order by made_at desc, id desc limit ${limit}`);
  return rows.map((row) => ({ ...row, url: outgoingUrl(tx.creditUnionId, row.id) }));
}

export async function readOutgoing(tx: Transaction, id: string): Promise<StoredOutgoing> {
  const [file] = await readOutgoingFiles(tx, sql`id = ${id}`, 1);
  if (file) return file;
  throw new Refusal('file_not_found', `There is no outgoing file ${id}.`);
}
