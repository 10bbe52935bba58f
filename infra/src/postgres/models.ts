import { setFlagsFromString } from 'node:v8';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import type { Connection } from './connection.ts';

/** A service's generated Prisma client. */
export type ModelsClass<Models> = new (options: { adapter: PrismaPg }) => Models;

// Prisma wraps a nested write in a transaction of its own, which here is inside ours.
const NESTED: Record<string, string> = {
  BEGIN: 'savepoint models',
  COMMIT: 'release savepoint models',
  ROLLBACK: 'rollback to savepoint models',
};

/**
 * Prisma compiles queries in WebAssembly. By default V8 spends a second of every start optimizing
 * the parts of it that only read the schema, so they must run fifty times as long to deserve that.
 */
const OPTIMIZE_LATER = '--wasm-tiering-budget=90000000';

interface Lease<Models> {
  readonly models: Models;
  readonly socket: { connection?: Connection };
}

/**
 * Lends Prisma clients that run inside a transaction of ours. So models, set-based SQL and the
 * outbox commit together, under the same row-level security.
 */
export class ModelLender<Models> {
  readonly #Models: ModelsClass<Models>;
  readonly #schema: string;
  readonly #idle: Lease<Models>[] = [];

  constructor(Models: ModelsClass<Models>, schema: string) {
    setFlagsFromString(OPTIMIZE_LATER);
    this.#Models = Models;
    this.#schema = schema;
  }

  lend(connection: Connection): { models: Models; giveBack: () => void } {
    const lease = this.#idle.pop() ?? this.#create();
    lease.socket.connection = connection;
    const giveBack = (): void => {
      lease.socket.connection = undefined;
      // A query that its caller abandoned fails now, before another credit union has the client.
      setImmediate(() => this.#idle.push(lease));
    };
    return { models: lease.models, giveBack };
  }

  /** Loads Prisma's query compiler, so that no request waits for it. */
  async warm(): Promise<void> {
    const lease = this.#create();
    await (lease.models as { $connect(): Promise<void> }).$connect();
    this.#idle.push(lease);
  }

  #create(): Lease<Models> {
    const socket: Lease<Models>['socket'] = {};
    const query = (config: pg.QueryConfig): Promise<pg.QueryResult> => {
      if (!socket.connection) throw new Error('The transaction has already ended.');
      return socket.connection.run({ ...config, text: NESTED[config.text] ?? config.text });
    };
    // The adapter insists on a pool. This one opens no connection of its own.
    const pool = new pg.Pool();
    Object.assign(pool, { query, connect: () => Promise.resolve(pool), release: () => undefined });
    const adapter = new PrismaPg(pool, { schema: this.#schema });
    return { models: new this.#Models({ adapter }), socket };
  }
}
