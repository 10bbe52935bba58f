import { isRefusal, Refusal } from '@estes/contracts';
import { Turns } from '../work/turns.ts';
import { Connection, isInterruption } from './connection.ts';
import { createPool, PROFILES, type Profile } from './pools.ts';

/** How long past its own limit the server may stay silent before it is taken to be gone. */
const GRACE_MS = 500;

export function outage(code: 'unavailable' | 'outcome_unknown', cause?: unknown): Refusal {
  const detail =
    code === 'unavailable'
      ? 'The database is not answering. Nothing was done; try again.'
      : 'The database did not confirm the commit. Repeat the request under the same key.';
  return Object.assign(new Refusal(code, detail), { cause });
}

export interface Plan<T> {
  readonly profile: Profile;
  /** Whose turn it counts as. */
  readonly creditUnionId: string;
  /** Sent with `begin`. */
  readonly opening: string;
  readonly work: (connection: Connection) => Promise<T>;
  /** Sends the last statements, which leave with the commit. Without it, nothing may be written. */
  readonly closing?: (connection: Connection) => Promise<unknown>;
}

/** One role's connections to one PostgreSQL server. */
export class Server {
  readonly #url: string;
  readonly #schema: string;
  readonly #pools = new Map<Profile, { pool: ReturnType<typeof createPool>; turns: Turns }>();

  constructor(url: string, schema: string) {
    this.#url = url;
    this.#schema = schema;
  }

  /** Runs one transaction. A lost server is an outage, and any other error is thrown as it came. */
  async run<T>({ profile, creditUnionId, opening, work, closing }: Plan<T>): Promise<T> {
    const { connection, finish } = await this.#connect(profile, creditUnionId);
    // Nobody needs to wait for the end of a transaction that changes nothing.
    const abandon = (): void => {
      connection.run({ text: 'rollback' }).then(
        () => finish({ broken: false }),
        () => finish({ broken: true }),
      );
    };

    let committing = false;
    try {
      const begin = `begin ${closing ? 'read write' : 'read only'}; ${opening}`;
      connection.run({ text: begin }).catch(() => undefined);
      const result = await work(connection);
      if (!closing) {
        abandon();
        return result;
      }
      committing = connection.failure === undefined;
      const last = closing(connection);
      const [, { command }] = await Promise.all([last, connection.run({ text: 'commit' })]);
      if (command !== 'COMMIT') throw new Error('The transaction was rolled back.');
      finish({ broken: false });
      return result;
    } catch (error) {
      const { failure } = connection;
      abandon();
      if (isRefusal(error)) throw error;
      if (!isInterruption(failure)) throw failure ?? error;
      throw outage(committing ? 'outcome_unknown' : 'unavailable', failure);
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#pools.values()].map(({ pool }) => pool.end()));
  }

  async #connect(
    profile: Profile,
    creditUnionId: string,
  ): Promise<{ connection: Connection; finish: Connection['release'] }> {
    const { size, waitMs, limitMs } = PROFILES[profile];
    const { pool, turns } = this.#pools.get(profile) ?? {
      pool: createPool(this.#url, this.#schema, profile),
      turns: new Turns(size),
    };
    this.#pools.set(profile, { pool, turns });

    if (!(await turns.take(creditUnionId, waitMs))) throw outage('unavailable');
    const client = await pool.connect().catch((error: unknown) => {
      turns.giveBack(creditUnionId);
      throw outage('unavailable', error);
    });
    const connection = new Connection(client);
    const watchdog = setTimeout(() => connection.sever(), limitMs + GRACE_MS);
    const finish: Connection['release'] = (state) => {
      clearTimeout(watchdog);
      connection.release(state);
      turns.giveBack(creditUnionId);
    };
    return { connection, finish };
  }
}
