import { isOutage, type Envelope, type ServiceName } from '@estes/contracts';
import type { Database } from '../postgres/database.ts';
import { sql, type Sql } from '../postgres/sql.ts';
import type { Scope, Transaction } from '../postgres/transaction.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import type { Reaction } from './consumer.ts';
import { EVERY_TYPE } from './outbox.ts';

/** The events after one position and through another. One that is not among them is lost. */
export interface Stretch {
  readonly after: number;
  readonly through: number;
  readonly events: readonly Envelope[];
}

const reasonOf = (error: unknown): string =>
  (error instanceof Error ? error.message : String(error)).slice(0, 500);

/** One consumer's place in one source's events, and the events that it could not apply. */
export class Inbox<Models> {
  readonly consumer: string;
  readonly source: ServiceName;
  readonly types: string[];
  readonly #reactions: ReadonlyMap<string, Reaction<Models>>;
  readonly #db: Database<Models>;
  readonly #telemetry: Telemetry;
  readonly #mine: Sql;

  constructor(
    { consumer, source }: { consumer: string; source: ServiceName },
    reactions: readonly Reaction<Models>[],
    { db, telemetry }: { db: Database<Models>; telemetry: Telemetry },
  ) {
    this.consumer = consumer;
    this.source = source;
    this.#reactions = new Map(reactions.map((reaction) => [reaction.event.type, reaction]));
    this.types = [...this.#reactions.keys()];
    this.#db = db;
    this.#telemetry = telemetry;
    this.#mine = sql`consumer = ${consumer} and source = ${source}`;
  }

  wants(type: string): boolean {
    return this.#reactions.has(type) || this.#reactions.has(EVERY_TYPE);
  }

  async position(scope: Scope): Promise<number> {
    const row = await this.#db.read(scope, (tx) =>
      tx.first<{ position: bigint }>(sql`select position from inbox where ${this.#mine}`),
    );
    return Number(row?.position ?? 0);
  }

  async positions(): Promise<Map<string, number>> {
    const rows = await this.#db.sweep<{ creditUnionId: string; position: bigint }>(
      sql`select * from list_inbox(${this.consumer}, ${this.source})`,
    );
    return new Map(rows.map((row) => [row.creditUnionId, Number(row.position)]));
  }

  /**
   * Applies the stretch if it begins where the inbox stands, and returns where it then stands. A
   * stretch that fails is halved until the event at fault is alone, and that one is parked.
   */
  async take(scope: Scope, stretch: Stretch): Promise<number> {
    const { after, through, events } = stretch;
    try {
      if (events.length < through - after) throw new Error('The event is not in the outbox.');
      return await this.#advance(scope, stretch, (tx) => this.#apply(tx, events));
    } catch (error) {
      if (isOutage(error)) throw error;
      if (through - after === 1) return this.#park(scope, stretch, error);
    }
    const middle = Math.floor((after + through) / 2);
    const early = events.filter(({ position }) => position <= middle);
    const reached = await this.take(scope, { after, through: middle, events: early });
    if (reached !== middle) return reached;
    return this.take(scope, { after: middle, through, events: events.slice(early.length) });
  }

  async parkedPositions(scope: Scope): Promise<number[]> {
    const rows = await this.#db.read(scope, (tx) =>
      tx.query<{ position: bigint }>(
        sql`select position from parked where ${this.#mine} order by position limit 10000`,
      ),
    );
    return rows.map(({ position }) => Number(position));
  }

  /** Applies a parked event and unparks it, or notes why it still fails. */
  async retry(scope: Scope, event: Envelope): Promise<boolean> {
    const parked = sql`${this.#mine} and position = ${event.position}`;
    try {
      return await this.#db.transact(scope, async (tx) => {
        if (!(await tx.first(sql`delete from parked where ${parked} returning 1`))) return false;
        await this.#apply(tx, [event]);
        return true;
      });
    } catch (error) {
      if (isOutage(error)) throw error;
      await this.#db.transact(scope, (tx) => {
        tx.send(sql`update parked set reason = ${reasonOf(error)} where ${parked}`);
      });
      return false;
    }
  }

  #park(scope: Scope, stretch: Stretch, error: unknown): Promise<number> {
    const { consumer, source } = this;
    const type = stretch.events[0]?.type ?? 'unknown';
    const event = { consumer, source, position: stretch.through, type };
    this.#telemetry.log.error({ err: error, ...scope, ...event }, 'Parked an event');
    return this.#advance(scope, stretch, (tx) => {
      tx.insert('parked', [{ ...event, reason: reasonOf(error) }]);
    });
  }

  #advance(
    scope: Scope,
    { after, through }: Stretch,
    work: (tx: Transaction<Models>) => Promise<void> | void,
  ): Promise<number> {
    return this.#db.transact(scope, async (tx) => {
      // The row's lock lets only one replica apply a stretch.
      const row = await tx.first<{ position: bigint }>(sql`
        insert into inbox as i (consumer, source, position)
        values (${this.consumer}, ${this.source}, 0)
        on conflict (credit_union_id, consumer, source) do update set position = i.position
        returning position`);
      if (Number(row?.position) !== after) return Number(row?.position);
      await work(tx);
      tx.send(sql`update inbox set position = ${through} where ${this.#mine}`);
      return through;
    });
  }

  async #apply(tx: Transaction<Models>, events: readonly Envelope[]): Promise<void> {
    const reactionTo = (event: Envelope | undefined): Reaction<Models> | undefined =>
      event && (this.#reactions.get(event.type) ?? this.#reactions.get(EVERY_TYPE));
    const wanted = events.filter(reactionTo);
    const spans = wanted.flatMap(({ type, traceparent }) =>
      traceparent ? [this.#telemetry.startSpan(`${this.consumer} ${type}`, traceparent)] : [],
    );
    for (let from = 0, to = 0; from < wanted.length; from = to) {
      const reaction = reactionTo(wanted[from]);
      while (reactionTo(wanted[to]) === reaction) to++;
      await reaction?.apply(tx, wanted.slice(from, to));
    }
    for (const span of spans) span.end();
  }
}
