import pg from 'pg';
import { camelCase, type Sql } from './sql.ts';

const statementNames = new Map<string, string>();

/** Statements are prepared once per connection. Their texts are finite, as values stay outside. */
function nameOf(text: string): string {
  let name = statementNames.get(text);
  if (name === undefined) statementNames.set(text, (name = `s${statementNames.size}`));
  return name;
}

/**
 * A pooled connection, for the length of one transaction. Statements are pipelined: all that are
 * issued in one turn of the event loop leave in one write and cost one round trip.
 */
export class Connection {
  /** The first error, which in a pipeline is the cause of all that follow. */
  failure: Error | undefined;
  #client: pg.PoolClient | undefined;
  #corked = false;

  constructor(client: pg.PoolClient) {
    this.#client = client;
  }

  async run(query: pg.QueryConfig | pg.QueryArrayConfig): Promise<pg.QueryResult> {
    const client = this.#client;
    if (!client) throw new Error('The transaction has already ended.');
    if (!this.#corked) this.#cork(client);
    try {
      return await client.query(query);
    } catch (error) {
      this.failure ??= error as Error;
      throw error;
    }
  }

  async query<Row>(statement: Sql): Promise<Row[]> {
    const values: unknown[] = [];
    const text = statement.render(values);
    const { fields, rows } = await this.run({ name: nameOf(text), text, values, rowMode: 'array' });
    const keys = fields.map((field) => camelCase(field.name));
    return (rows as unknown[][]).map((cells) => {
      const row: Record<string, unknown> = {};
      keys.forEach((key, at) => (row[key] = cells[at]));
      return row as Row;
    });
  }

  /** Fails whatever is waiting, for a server that has stopped answering. */
  sever(): void {
    this.#client?.connection.stream.destroy();
  }

  release({ broken }: { broken: boolean }): void {
    this.#client?.release(broken);
    this.#client = undefined;
  }

  #cork(client: pg.PoolClient): void {
    const socket = client.connection.stream;
    this.#corked = true;
    socket.cork();
    process.nextTick(() => {
      this.#corked = false;
      socket.uncork();
    });
  }
}

/** Serialization failure and deadlock: the server has rolled back, and trying again can succeed. */
export function isConflict(error: unknown): boolean {
  return error instanceof pg.DatabaseError && ['40001', '40P01'].includes(error.code ?? '');
}

/** The credit union has left that server, is frozen, or has been restored. Nothing was done. */
export function isMisplacement(error: unknown): boolean {
  return error instanceof pg.DatabaseError && error.code === '57E01';
}

/** A lost connection, a shutdown, a timeout or a lack of resources: no fault of the statement. */
export function isInterruption(error: Error | undefined): boolean {
  if (!(error instanceof pg.DatabaseError)) return error !== undefined;
  return /^(08|53|57[0P]|58|55P03|25P0[34]|25006)/.test(error.code ?? '');
}
