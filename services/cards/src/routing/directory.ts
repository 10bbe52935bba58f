import { setTimeout as sleep } from 'node:timers/promises';
import { bureau } from '@estes/contracts';
import { batcher, on, sql, type Consumer, type Platform } from '@estes/infra';
import type { CardFinder } from '../cards/card-finder.ts';
import type { Card } from '../cards/card.ts';
import { readBefore } from '../deadline.ts';
import { Routes, type Address, type Route } from './routes.ts';

export interface Destination {
  readonly creditUnionId: string;
  readonly card: Card | undefined;
}

const REFRESH_MS = 5000;
/** However many cards are unknown, the database is asked for routes no more often than this. */
const RELOAD_GAP_MS = 20;

export const recordRoutes: Consumer<unknown> = {
  name: 'routes',
  reactions: [
    on(bureau.creditUnionCreated, (tx, { routingNumbers, cardPrefixes }) => {
      tx.insert('routes', [{ routingNumbers, cardPrefixes }]);
    }),
  ],
};

/** The routes in memory. They may be stale, so no message is turned away on their word alone. */
export class Directory {
  readonly #platform: Platform;
  readonly #finder: CardFinder;
  readonly #queue: (key: string, item: null) => Promise<null>;
  #routes = new Routes([]);
  #readAtMs = -Infinity;

  constructor(platform: Platform, finder: CardFinder) {
    this.#platform = platform;
    this.#finder = finder;
    this.#queue = batcher({
      maxBatch: 20_000,
      maxWaiting: 20_000,
      run: (_, waiting: null[]) => this.#read().then(() => waiting),
    });
  }

  keepFresh(): void {
    this.#platform.background.every('Reading card routes', REFRESH_MS, () => this.#reload());
  }

  async learnOf(creditUnionId: string): Promise<void> {
    if (!this.#routes.creditUnionIds.has(creditUnionId)) await this.#reload();
  }

  async locate(address: Address, deadline: number): Promise<Destination | undefined> {
    const lookIn = async (creditUnionId: string): Promise<Destination> => {
      const card = await this.#finder.byNumber({ creditUnionId, deadline }, address.cardNumber);
      return { creditUnionId, card };
    };
    const likely = this.#routes.select(address);
    const found = likely === undefined ? undefined : await lookIn(likely);
    if (found?.card) return found;

    // A credit union may have been created a moment ago, perhaps with a longer prefix.
    await readBefore(deadline, this.#reload());
    const certain = this.#routes.select(address);
    if (certain === undefined) return undefined;
    return certain === likely ? found : lookIn(certain);
  }

  /** Shares a read with all who are waiting, but never one that began before it was asked for. */
  #reload(): Promise<unknown> {
    return this.#queue('routes', null);
  }

  async #read(): Promise<void> {
    const waitMs = this.#readAtMs + RELOAD_GAP_MS - performance.now();
    if (waitMs > 0) await sleep(waitMs);
    this.#readAtMs = performance.now();
    const known = [...this.#routes.creditUnionIds];
    const rows = await this.#platform.db.sweep<Route>(sql`select * from list_routes(${known})`);
    // Added to, so that the credit unions of a server that is down are not forgotten.
    if (rows.length > 0) this.#routes = new Routes([...this.#routes.all, ...rows]);
  }
}
