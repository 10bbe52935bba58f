import { EventEmitter } from 'node:events';
import { BUREAU, Refusal } from '@estes/contracts';
import { outage, type Server } from '../postgres/server.ts';
import { sql, type Sql } from '../postgres/sql.ts';

export interface Placement {
  readonly server: string;
  readonly epoch: number;
}

interface Resident {
  readonly creditUnion: string;
  readonly epoch: number;
  readonly state: 'resident' | 'arriving' | 'departed';
}

/** What a service may know of where credit unions live. */
export interface Housing {
  readonly servers: readonly string[];
  /** The server with the fewest credit unions, among those that answer. */
  roomiest(): string;
  /** Gives a new credit union its place. One that has ever had a place there is left alone. */
  settle(creditUnionId: string, server: string): Promise<void>;
  /** Whatever a service remembers of a credit union is void once it has been restored. */
  onRestored(listener: (creditUnionId: string) => void): void;
}

/** Where each credit union lives. It may be stale: a server refuses those that are not its own. */
export class Placements implements Housing {
  readonly servers: readonly string[];
  readonly #servers: ReadonlyMap<string, Server>;
  readonly #known = new Map<string, Placement>();
  readonly #doubted = new Set<string>();
  readonly #searches = new Map<string, Promise<Placement>>();
  readonly #silent = new Set<string>();
  readonly #events = new EventEmitter().setMaxListeners(0);

  constructor(servers: ReadonlyMap<string, Server>) {
    this.#servers = servers;
    this.servers = [...servers.keys()];
  }

  locate(creditUnionId: string): Placement | Promise<Placement> {
    const known = this.#known.get(creditUnionId);
    if (known && !this.#doubted.has(creditUnionId)) return known;
    const search =
      this.#searches.get(creditUnionId) ??
      this.#search(creditUnionId).finally(() => this.#searches.delete(creditUnionId));
    this.#searches.set(creditUnionId, search);
    return search;
  }

  /** As last seen, without asking. */
  epochOf(creditUnionId: string): number | undefined {
    return this.#known.get(creditUnionId)?.epoch;
  }

  doubt(creditUnionId: string): void {
    this.#doubted.add(creditUnionId);
  }

  /** False while a server hangs, so that a card is refused at once and not after its deadline. */
  isAnswering(server: string): boolean {
    return !this.#silent.has(server);
  }

  /** Reads one server's list. It doubles as that server's heartbeat. */
  async refresh(server: string): Promise<void> {
    const startedAt = performance.now();
    try {
      for (const row of await this.#query(server, sql`select * from residents`)) {
        if (row.state === 'resident') this.#learn(row.creditUnion, { server, epoch: row.epoch });
      }
      this.#silent.delete(server);
    } catch (error) {
      // One that refuses connections says so promptly by itself, and may be back at any moment.
      if (performance.now() - startedAt > 900) this.#silent.add(server);
      else this.#silent.delete(server);
      throw error;
    }
  }

  roomiest(): string {
    const placed = [...this.#known].filter(([id]) => id !== BUREAU).map(([, { server }]) => server);
    const load = (name: string): number =>
      this.isAnswering(name) ? placed.filter((server) => server === name).length : Infinity;
    return this.servers.reduce((best, name) => (load(name) < load(best) ? name : best));
  }

  async settle(creditUnionId: string, server: string): Promise<void> {
    await this.#query(
      server,
      sql`insert into residents (credit_union) values (${creditUnionId}) on conflict do nothing`,
    );
  }

  onRestored(listener: (creditUnionId: string) => void): void {
    this.#events.on('restored', listener);
  }

  #query(name: string, statement: Sql): Promise<Resident[]> {
    const server = this.#servers.get(name);
    if (!server) throw new Refusal('unavailable', `The server ${name} is not configured here.`);
    return server.run({
      ...{ profile: 'posting', creditUnionId: BUREAU, opening: '' },
      work: (connection) => connection.query<Resident>(statement),
      closing: () => Promise.resolve(),
    });
  }

  #learn(creditUnionId: string, placement: Placement): void {
    const before = this.#known.get(creditUnionId)?.epoch ?? placement.epoch;
    if (placement.epoch < before) return;
    this.#known.set(creditUnionId, placement);
    if (placement.epoch > before) this.#events.emit('restored', creditUnionId);
  }

  async #search(creditUnionId: string): Promise<Placement> {
    const asked = this.servers.map(async (server) => {
      if (!this.isAnswering(server)) throw outage('unavailable');
      const statement = sql`select * from residents where credit_union = ${creditUnionId}`;
      const [row] = await this.#query(server, statement);
      if (!row) throw new Refusal('credit_union_not_found', 'There is no such credit union.');
      if (row.state === 'resident') return { server, epoch: row.epoch };
      throw new Refusal('unavailable', 'The credit union is being moved or restored. Try again.');
    });
    const placement = await Promise.any(asked).catch((failure: unknown) => {
      // It exists nowhere only if every server has said so.
      const errors = (failure as AggregateError).errors as Refusal[];
      throw errors.reduce((first, each) =>
        first.code === 'credit_union_not_found' ? each : first,
      );
    });
    this.#learn(creditUnionId, placement);
    this.#doubted.delete(creditUnionId);
    return placement;
  }
}
