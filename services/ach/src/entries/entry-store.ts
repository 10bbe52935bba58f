import { ach, type Context, type PlainDate } from '@estes/contracts';
import { sql, type Platform, type Transaction, type Vault } from '@estes/infra';
import { batchReader, type NachaBatch, type NachaEntry } from '../nacha/index.ts';

/** An entry, with what balancing made of it. */
export interface KeptEntry extends Pick<ach.Entry, 'foundBy' | 'sameDayWindow'> {
  readonly entry: NachaEntry;
}

export interface Place {
  readonly fileId: string;
  readonly position: number;
}

type Written = [batch: number, line: number, ach.FoundBy | null, ach.SameDayWindow | null, string];

interface Chunk {
  readonly fileDate: PlainDate;
  readonly batches: [line: number, header: string][];
  readonly entries: Written[];
}

/** Bounds what one query brings back, since a chunk with 9,999 addenda is a megabyte. */
const CHUNKS_AT_ONCE = 50;

export function keepEntries(
  tx: Transaction,
  vault: Vault,
  chunk: Place & { fileDate: PlainDate; kept: readonly KeptEntry[]; payroll: object[] },
): void {
  const batches = new Map<NachaBatch, number>();
  const entries = chunk.kept.map(({ entry, foundBy, sameDayWindow }): Written => {
    if (!batches.has(entry.batch)) batches.set(entry.batch, batches.size);
    const text = entry.records.join('\n');
    return [batches.get(entry.batch) ?? 0, entry.line, foundBy, sameDayWindow, text];
  });
  const all = [...batches.keys()];
  const headers = all.map(({ line, record }): [number, string] => [line, record]);
  const written: Chunk = { fileDate: chunk.fileDate, batches: headers, entries };
  tx.send(sql`
    insert into entry_chunks
      (file_id, first_position, company_ids, last_settlement_date, sealed_entries, payroll)
    values (${chunk.fileId}, ${chunk.position},
      ${[...new Set(all.map(({ companyId }) => ach.companyKey(companyId)))]},
      ${all
        .map(({ settlementDate }) => settlementDate)
        .sort()
        .at(-1)},
      ${vault.sealBytes(tx.creditUnionId, Buffer.from(JSON.stringify(written)))},
      ${chunk.payroll.length > 0 ? JSON.stringify(chunk.payroll) : null})
    on conflict do nothing`);
}

/** Only the entries that are asked for are parsed. */
function openChunk(plain: Buffer): { size: number; at(index: number): KeptEntry | undefined } {
  const { fileDate, batches, entries } = JSON.parse(plain.toString()) as Chunk;
  const readers: ReturnType<typeof batchReader>[] = [];
  return {
    size: entries.length,
    at(index) {
      if (!entries[index]) return undefined;
      const [batch, line, foundBy, sameDayWindow, text] = entries[index];
      const [headerLine = 0, header = ''] = batches[batch] ?? [];
      const read = (readers[batch] ??= batchReader({ line: headerLine, text: header }, fileDate));
      return { entry: read({ line, records: text.split('\n') }), foundBy, sameDayWindow };
    },
  };
}

/** Gives each row with the entry at its place, in the order given. */
export async function withEntries<Row extends Place>(
  tx: Transaction,
  vault: Vault,
  rows: readonly Row[],
): Promise<(Row & KeptEntry)[]> {
  if (rows.length === 0) return [];
  const chunks = await tx.query<Place & { wanted: number[] }>(sql`
    select file as file_id, first_position as position, array_agg(place::integer - 1) as wanted
    from unnest(${rows.map(({ fileId }) => fileId)}::uuid[], ${rows.map(({ position }) => position)}::integer[])
      with ordinality as asked (file, at, place), lateral (
      select first_position from entry_chunks where file_id = file and first_position <= at
      order by first_position desc limit 1) found
    group by file, first_position`);

  const found: (KeptEntry | undefined)[] = [];
  for (let from = 0; from < chunks.length; from += CHUNKS_AT_ONCE) {
    const reading = chunks.slice(from, from + CHUNKS_AT_ONCE).map(async ({ wanted, ...place }) => {
      const chunk = await readChunk(tx, vault, place);
      for (const at of wanted) found[at] = chunk?.at((rows[at]?.position ?? 0) - place.position);
    });
    await Promise.all(reading);
  }
  return rows.map((row, at) => {
    const kept = found[at];
    if (!kept) throw new Error(`File ${row.fileId} has no entry at position ${row.position}.`);
    return { ...row, ...kept };
  });
}

export async function entryAt(tx: Transaction, vault: Vault, place: Place): Promise<KeptEntry> {
  const [kept] = await withEntries(tx, vault, [place]);
  return kept as KeptEntry;
}

async function readChunk(
  tx: Transaction,
  vault: Vault,
  { fileId, position }: Place,
): Promise<ReturnType<typeof openChunk> | undefined> {
  const row = await tx.first<{ sealedEntries: Buffer }>(sql`
    select sealed_entries from entry_chunks
    where file_id = ${fileId} and first_position = ${position}`);
  return row && openChunk(vault.openBytes(tx.creditUnionId, row.sealedEntries));
}

/** A company's entries that settled on or after a date, in the order in which they came. */
export async function* entriesFrom(
  { db, vault }: Platform,
  { companyId, since }: { companyId: string; since: PlainDate },
  context: Context,
): AsyncGenerator<Place & { entry: NachaEntry }> {
  const places = await db.read(context, (tx) =>
    tx.query<Place>(sql`
      select file_id, first_position as position from entry_chunks
      where last_settlement_date >= ${since} and ${companyId} = any (company_ids)
        and (select standing from files where id = file_id)
      order by file_id, first_position`),
  );
  for (const place of places) {
    const chunk = await db.read(context, (tx) => readChunk(tx, vault, place));
    for (let index = 0; index < (chunk?.size ?? 0); index++) {
      const entry = chunk?.at(index)?.entry;
      if (!entry || entry.settlementDate < since) continue;
      if (ach.companyKey(entry.batch.companyId) !== companyId) continue;
      yield { entry, fileId: place.fileId, position: place.position + index };
    }
  }
}
