import { compliance, Refusal } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { z } from 'zod';

export interface ScanRow extends Omit<compliance.Scan, 'list'> {
  readonly listId: string;
  readonly listLoadedAt: Date;
  readonly lastPartyId: string | null;
}

export function viewOf(row: ScanRow): compliance.Scan {
  const { id, trigger, startedBy, startedAt, finishedAt, options } = row;
  const { scanned, matched, exempt, unreadable, listId, listLoadedAt } = row;
  return {
    ...{ id, trigger, startedBy, startedAt, finishedAt, options },
    ...{ scanned, matched, exempt, unreadable },
    list: { id: listId, loadedAt: listLoadedAt },
  };
}

export async function requireScan(tx: Transaction, id: string): Promise<ScanRow> {
  const row = await tx.first<ScanRow>(sql`select * from scans where id = ${id}`);
  if (row) return row;
  throw new Refusal('scan_not_found', `There is no scan ${id}.`);
}

export const readScans = (tx: Transaction, before: string, limit: number): Promise<ScanRow[]> =>
  tx.query(sql`select * from scans where id < ${before} order by id desc limit ${limit}`);

export interface Chunk {
  readonly lastPartyId: string;
  readonly counts: Pick<ScanRow, 'scanned' | 'matched' | 'exempt' | 'unreadable'>;
  readonly lines: readonly compliance.ScanLine[];
}

export function recordChunk(tx: Transaction, scanId: string, chunk: Chunk): void {
  const { scanned, matched, exempt, unreadable } = chunk.counts;
  tx.send(sql`
    update scans set last_party_id = ${chunk.lastPartyId},
      scanned = scanned + ${scanned}, matched = matched + ${matched},
      exempt = exempt + ${exempt}, unreadable = unreadable + ${unreadable}
    where id = ${scanId}`);
  tx.insert(
    'scan_lines',
    chunk.lines.map((line) => {
      return { scanId, partyId: line.partyId, line: z.encode(compliance.scanLine, line) };
    }),
  );
}

export async function readLines(
  tx: Transaction,
  { scanId, after, limit }: { scanId: string; after: string; limit: number },
): Promise<compliance.ScanLine[]> {
  const rows = await tx.query<{ line: unknown }>(sql`
    select line from scan_lines where scan_id = ${scanId} and party_id > ${after}
    order by party_id limit ${limit}`);
  return rows.map(({ line }) => compliance.scanLine.parse(line));
}
