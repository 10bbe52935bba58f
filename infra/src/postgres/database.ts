import { setTimeout as sleep } from 'node:timers/promises';
import { BUREAU, isOutage, Refusal, type Envelope } from '@estes/contracts';
import pg from 'pg';
import { appendEvents } from '../events/outbox.ts';
import type { Placements } from '../placement/placements.ts';
import { isConflict, isMisplacement } from './connection.ts';
import type { ModelLender } from './models.ts';
import type { Profile } from './pools.ts';
import { outage, type Server } from './server.ts';
import type { Sql } from './sql.ts';
import { Transaction, type Scope } from './transaction.ts';

export type Work<Models, T> = (tx: Transaction<Models>) => Promise<T> | T;

/** Events of one credit union. They belong to its data as it stood in that epoch. */
export interface Committed {
  readonly creditUnionId: string;
  readonly epoch: number;
  readonly events: readonly Envelope[];
}

interface Parts<Models> {
  readonly servers: ReadonlyMap<string, Server>;
  readonly placements: Placements;
  readonly lender: ModelLender<Models> | undefined;
  readonly committed: (committed: Committed) => void;
}

const ATTEMPTS = 5;

/** A service's schema. Work may run more than once, so it must act only through its transaction. */
export class Database<Models = unknown> {
  readonly #parts: Parts<Models>;

  constructor(parts: Parts<Models>) {
    this.#parts = parts;
  }

  /** Answers once the work is durable. `posting` is for the posting path, and lasts two seconds. */
  transact<T>(scope: Scope, work: Work<Models, T>, profile: Profile = 'ordinary'): Promise<T> {
    return this.#retrying(scope, () => this.#attempt(scope, work, { profile, writes: true }));
  }

  /** With `snapshot`, every statement sees the same moment, and the work may take ten minutes. */
  read<T>(scope: Scope, work: Work<Models, T>, profile: Profile = 'ordinary'): Promise<T> {
    return this.#retrying(scope, () => this.#attempt(scope, work, { profile, writes: false }));
  }

  /**
   * Calls one of the schema's `security definer` functions, which look across credit unions, on
   * every server. Unless it must be `complete`, a server that is down is passed over.
   */
  async sweep<Row>(statement: Sql, { complete = false } = {}): Promise<Row[]> {
    const { servers, placements } = this.#parts;
    const answering = [...servers].filter(([name]) => complete || placements.isAnswering(name));
    const outcomes = await Promise.allSettled(
      answering.map(([, server]) =>
        server.run({
          ...{ profile: 'ordinary', creditUnionId: BUREAU, opening: '' },
          work: (connection) => connection.query<Row>(statement),
          closing: () => Promise.resolve(),
        }),
      ),
    );
    if (outcomes.length === 0) throw outage('unavailable');
    const someAnswered = outcomes.some(({ status }) => status === 'fulfilled');
    return outcomes.flatMap((outcome) => {
      if (outcome.status === 'fulfilled') return outcome.value;
      if (someAnswered && !complete && isOutage(outcome.reason)) return [];
      throw outcome.reason;
    });
  }

  async #retrying<T>({ creditUnionId }: Scope, attempt: () => Promise<T>): Promise<T> {
    for (let count = 1; ; count++) {
      try {
        return await attempt();
      } catch (error) {
        if (isMisplacement(error)) this.#parts.placements.doubt(creditUnionId);
        else if (isConflict(error)) await sleep(Math.random() * 10 * count);
        else throw error;
        if (count === ATTEMPTS) throw outage('unavailable', error);
      }
    }
  }

  async #attempt<T>(
    scope: Scope,
    work: Work<Models, T>,
    { profile, writes }: { profile: Profile; writes: boolean },
  ): Promise<T> {
    const { servers, placements, lender, committed } = this.#parts;
    const { creditUnionId, traceparent } = scope;
    const { server: name, epoch } = await placements.locate(creditUnionId);
    if (scope.epoch !== undefined && scope.epoch !== epoch) {
      if (scope.epoch > epoch) placements.doubt(creditUnionId);
      throw new Refusal('unavailable', 'The credit union has been restored since the work began.');
    }
    const server = servers.get(name);
    if (!server || !placements.isAnswering(name)) throw outage('unavailable');

    let tx: Transaction<Models> | undefined;
    let events: Envelope[] = [];
    const result = await server.run({
      ...{ profile, creditUnionId },
      opening: `select placement.enter(${pg.escapeLiteral(creditUnionId)}, ${epoch})`,
      async work(connection) {
        tx = new Transaction(connection, { creditUnionId, epoch, traceparent }, lender);
        try {
          return await work(tx);
        } finally {
          tx.end();
        }
      },
      closing: writes
        ? async (connection) => (events = await appendEvents(connection, tx?.events ?? []))
        : undefined,
    });
    if (events.length > 0) committed({ creditUnionId, epoch, events });
    return result;
  }
}
