import type { EventData, EventType } from '@estes/contracts';
import { draftEvent, type DraftEvent } from '../events/outbox.ts';
import type { Connection } from './connection.ts';
import type { ModelLender } from './models.ts';
import { insertInto, sql, type Sql } from './sql.ts';

/** Whose data a transaction sees, and the trace that it belongs to. A `Context` is one. */
export interface Scope {
  readonly creditUnionId: string;
  /** When given, the work fails if the credit union has since been restored. */
  readonly epoch?: number | undefined;
  readonly traceparent?: string | undefined;
}

/** One credit union's rows in one service's schema. Row-level security hides all others. */
export class Transaction<Models = unknown> {
  readonly creditUnionId: string;
  readonly epoch: number;
  readonly events: DraftEvent[] = [];
  readonly #traceparent: string | undefined;
  readonly #connection: Connection;
  readonly #lender: ModelLender<Models> | undefined;
  #loan: ReturnType<ModelLender<Models>['lend']> | undefined;

  constructor(
    connection: Connection,
    scope: Scope & { epoch: number },
    lender: ModelLender<Models> | undefined,
  ) {
    this.creditUnionId = scope.creditUnionId;
    this.epoch = scope.epoch;
    this.#traceparent = scope.traceparent;
    this.#connection = connection;
    this.#lender = lender;
  }

  /** The service's Prisma models, for ordinary reads and writes. */
  get models(): Models {
    if (!this.#lender) throw new Error('This service has no models.');
    return (this.#loan ??= this.#lender.lend(this.#connection)).models;
  }

  /** Columns arrive in camelCase, `bigint` as bigint and `date` as a plain date. */
  query<Row>(statement: Sql): Promise<Row[]> {
    return this.#connection.query<Row>(statement);
  }

  async first<Row>(statement: Sql): Promise<Row | undefined> {
    return (await this.query<Row>(statement))[0];
  }

  /** Sends a statement without waiting for it. If it fails, so does the transaction. */
  send(statement: Sql): void {
    this.#connection.query(statement).catch(() => undefined);
  }

  insert(table: string, rows: readonly object[]): void {
    if (rows.length > 0) this.send(insertInto(table, rows));
  }

  /** Takes a lock on a name, within this credit union and service, until the transaction ends. */
  lock(name: string, mode: 'exclusive' | 'shared' = 'exclusive'): void {
    const key = sql`hashtextextended(current_schema() || ${`/${this.creditUnionId}/${name}`}, 0)`;
    this.send(
      mode === 'shared'
        ? sql`select pg_advisory_xact_lock_shared(${key})`
        : sql`select pg_advisory_xact_lock(${key})`,
    );
  }

  /** Writes a fact to the outbox, if and only if this transaction commits. */
  emit<E extends EventType>(type: E, data: EventData<E>, traceparent = this.#traceparent): void {
    this.events.push(draftEvent(type, data, traceparent));
  }

  end(): void {
    this.#loan?.giveBack();
  }
}
