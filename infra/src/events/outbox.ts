import type { Envelope, EventType } from '@estes/contracts';
import type { Connection } from '../postgres/connection.ts';
import { sql } from '../postgres/sql.ts';
import type { Transaction } from '../postgres/transaction.ts';
import { encode } from '../schemas/compiled.ts';

export const EVERY_TYPE = '*';

export type DraftEvent = Pick<Envelope, 'type' | 'version' | 'traceparent' | 'data'>;

export function draftEvent(event: EventType, data: unknown, traceparent?: string): DraftEvent {
  const { type, version } = event;
  return { type, version, traceparent: traceparent ?? null, data: encode(event.data, data) };
}

/** The last statement before the commit, since it holds the credit union's head until then. */
export async function appendEvents(
  connection: Connection,
  drafts: readonly DraftEvent[],
): Promise<Envelope[]> {
  if (drafts.length === 0) return [];
  const occurredAt = new Date().toISOString();
  // A line each, as JSON has no line breaks. Inside one document, it would be parsed three times.
  const lines = drafts.map(({ data }) => JSON.stringify(data)).join('\n');
  const [head] = await connection.query<{ before: bigint }>(sql`
    with head as (
      insert into outbox_heads as h (position) values (${drafts.length})
      on conflict (credit_union_id) do update set position = h.position + excluded.position
      returning position - ${drafts.length} as before
    ), appended as (
      insert into outbox (position, type, version, occurred_at, traceparent, data)
      select head.before + e.place, e.type, e.version, ${occurredAt}, e.traceparent, e.data::json
      from head, unnest(${drafts.map(({ type }) => type)}::text[],
        ${drafts.map(({ version }) => version)}::smallint[],
        ${drafts.map(({ traceparent }) => traceparent)}::text[], string_to_array(${lines}, chr(10)))
        with ordinality e (type, version, traceparent, data, place)
    )
    select before from head`);
  const first = Number(head?.before) + 1;
  return drafts.map((draft, at) => ({ position: first + at, occurredAt, ...draft }));
}

/** The position of the last event that the transaction can see. */
export async function outboxHead(tx: Transaction): Promise<number> {
  const head = await tx.first<{ position: bigint }>(sql`select position from outbox_heads`);
  return Number(head?.position ?? 0);
}

/** Reads the positions after `after`, as far as `limit` of them and no further than `head`. */
export async function readEvents(
  tx: Transaction,
  { after, limit, types }: { after: number; limit: number; types: readonly string[] },
): Promise<{ head: number; events: Envelope[] }> {
  type Row = Omit<Envelope, 'position' | 'occurredAt'> & { position: bigint; occurredAt: Date };
  const [head, rows] = await Promise.all([
    outboxHead(tx),
    tx.query<Row>(sql`
      select position, type, version, occurred_at, traceparent,
        case when ${types.includes(EVERY_TYPE)} or type = any (${types}) then data end as data
      from outbox where position > ${after} and position <= ${after + limit} order by position`),
  ]);
  const events = rows
    .map((row) => ({
      ...row,
      position: Number(row.position),
      occurredAt: row.occurredAt.toISOString(),
    }))
    .filter(({ position }) => position <= head);
  return { head, events };
}
