import { setTimeout as sleep } from 'node:timers/promises';
import { isRefusal, Refusal, type Envelope } from '@estes/contracts';
import pg from 'pg';
import { appendEvents } from '../events/outbox.ts';
import { Connection, isConflict, isInterruption } from './connection.ts';
import type { ModelLender } from './models.ts';
import { PROFILES, type Pools, type Profile } from './pools.ts';
import type { Sql } from './sql.ts';
import { Transaction, type Scope } from './transaction.ts';

export type Work<Models, T> = (tx: Transaction<Models>) => Promise<T> | T;

const ATTEMPTS = 5;
/** How long past its own limit the server may stay silent before it is taken to be gone. */
const GRACE_MS = 500;

function outage(code: 'unavailable' | 'outcome_unknown', cause: unknown): Refusal {
  const detail =
    code === 'unavailable'
      ? 'The database is not answering. Nothing was done; try again.'
      : 'The database did not confirm the commit. Repeat the request under the same key.';
  return Object.assign(new Refusal(code, detail), { cause });
}

/** A service's schema. Work may run more than once, so it must act only through its transaction. */
export class Database<Models = unknown> {
  readonly #pools: Pools;
  readonly #lender: ModelLender<Models> | undefined;
  readonly #committed: (creditUnionId: string, events: Envelope[]) => void;

  constructor(parts: {
    pools: Pools;
    lender?: ModelLender<Models> | undefined;
    committed: (creditUnionId: string, events: Envelope[]) => void;
  }) {
    this.#pools = parts.pools;
    this.#lender = parts.lender;
    this.#committed = parts.committed;
  }

  /** Answers once the work is durable. `posting` is for the posting path, and lasts two seconds. */
  transact<T>(scope: Scope, work: Work<Models, T>, profile: Profile = 'ordinary'): Promise<T> {
    return this.#retrying(() => this.#attempt(scope, work, { profile, writes: true }));
  }

  /** With `snapshot`, every statement sees the same moment, and the work may take ten minutes. */
  read<T>(scope: Scope, work: Work<Models, T>, profile: Profile = 'ordinary'): Promise<T> {
    return this.#retrying(() => this.#attempt(scope, work, { profile, writes: false }));
  }

  /** Calls one of the schema's `security definer` functions, which look across credit unions. */
  sweep<Row>(statement: Sql): Promise<Row[]> {
    return this.transact({ creditUnionId: '' }, (tx) => tx.query<Row>(statement));
  }

  async #retrying<T>(attempt: () => Promise<T>): Promise<T> {
    for (let count = 1; ; count++) {
      try {
        return await attempt();
      } catch (error) {
        if (!isConflict(error)) throw error;
        if (count === ATTEMPTS) throw outage('unavailable', error);
        await sleep(Math.random() * 10 * count);
      }
    }
  }

  async #attempt<T>(
    scope: Scope,
    work: Work<Models, T>,
    { profile, writes }: { profile: Profile; writes: boolean },
  ): Promise<T> {
    const client = await this.#pools.connect(profile).catch((error: unknown) => {
      throw outage('unavailable', error);
    });
    const connection = new Connection(client);
    const watchdog = setTimeout(() => connection.sever(), PROFILES[profile].limitMs + GRACE_MS);
    const tx = new Transaction(connection, scope, this.#lender);
    const finish = (broken: boolean): void => {
      clearTimeout(watchdog);
      connection.release({ broken });
    };
    // Nobody needs to wait for the end of a transaction that changes nothing.
    const abandon = (): void => {
      connection.run({ text: 'rollback' }).then(
        () => finish(false),
        () => finish(true),
      );
    };

    let committing = false;
    try {
      const tenant = `set local estes.credit_union = ${pg.escapeLiteral(scope.creditUnionId)}`;
      const begin = `begin ${writes ? 'read write' : 'read only'}; ${tenant}`;
      connection.run({ text: begin }).catch(() => undefined);
      const result = await work(tx);
      if (!writes) {
        abandon();
        return result;
      }
      committing = connection.failure === undefined;
      const [events, { command }] = await Promise.all([
        appendEvents(connection, tx.events),
        connection.run({ text: 'commit' }),
      ]);
      if (command !== 'COMMIT') throw new Error('The transaction was rolled back.');
      finish(false);
      if (events.length > 0) this.#committed(scope.creditUnionId, events);
      return result;
    } catch (error) {
      const { failure } = connection;
      abandon();
      if (isRefusal(error)) throw error;
      if (isInterruption(failure)) {
        throw outage(committing ? 'outcome_unknown' : 'unavailable', failure);
      }
      throw failure ?? error;
    } finally {
      tx.end();
    }
  }
}
