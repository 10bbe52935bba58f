import {
  BUREAU,
  runtimeOf,
  systemContext,
  type ParkedEvent,
  type ServiceName,
} from '@estes/contracts';
import { handle, type Call, type Handler } from '../commands/bus.ts';
import type { Placements } from '../placement/placements.ts';
import type { Committed, Database } from '../postgres/database.ts';
import { sql } from '../postgres/sql.ts';
import { observeGauges } from '../telemetry/gauges.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import type { Background } from '../work/background.ts';
import type { Consumer } from './consumer.ts';
import { Follower } from './follower.ts';
import { Inbox } from './inbox.ts';
import { readEvents } from './outbox.ts';

const SWEEP_MS = 3000;
/** Each write to Kafka wakes every consumer, and whoever needs an event at once reads the outbox. */
const RELAY_LINGER_MS = 100;

interface Parts<Models> {
  readonly service: ServiceName;
  readonly db: Database<Models>;
  readonly placements: Placements;
  readonly call: Call;
  readonly telemetry: Telemetry;
  readonly background: Background;
}

/** A service's part in events: it follows the sources that it consumes, and serves its own. */
export class Subscriptions<Models> {
  readonly #parts: Parts<Models>;
  readonly #followers: Follower<Models>[];
  readonly #relay: string | undefined;

  constructor(
    {
      consumers,
      relay,
    }: { consumers: readonly Consumer<Models>[]; relay: Consumer<Models> | undefined },
    parts: Parts<Models>,
  ) {
    this.#parts = parts;
    this.#relay = relay?.name;
    this.#followers = [...consumers, ...(relay ? [relay] : [])].flatMap(({ name, reactions }) =>
      [...new Set(reactions.map(({ event }) => event.source))].map((source) => {
        const mine = reactions.filter(({ event }) => event.source === source);
        return new Follower({
          ...parts,
          inbox: new Inbox({ consumer: name, source }, mine, parts),
          lingerMs: name === relay?.name ? RELAY_LINGER_MS : undefined,
          // Every other event takes it for granted that the credit union has been set up.
          beforeFirst: async (creditUnionId) => {
            if (source !== 'bureau') await this.#reach('bureau', creditUnionId, Infinity);
          },
        });
      }),
    );
  }

  get sources(): ServiceName[] {
    return [...new Set(this.#followers.map(({ inbox }) => inbox.source))];
  }

  start(): void {
    const { service, db, call, background, telemetry } = this.#parts;
    for (const source of this.sources) {
      background.every(`Sweep of ${source}`, SWEEP_MS, async () => {
        const heads = await call(runtimeOf[source].listHeads, {}, systemContext(BUREAU));
        for (const follower of this.#of(source)) await follower.sweep(heads);
      });
    }
    const description = 'Events that a consumer has yet to apply';
    telemetry.meter
      .createObservableGauge('estes_consumer_lag', { description })
      .addCallback((to) => {
        for (const { lag, inbox } of this.#followers) {
          to.observe(lag, { service, consumer: inbox.consumer, source: inbox.source });
        }
      });
    if (this.#followers.length === 0) return;
    const parked = { estes_parked_events: 'Events that could not be applied, and await a retry' };
    observeGauges(telemetry, parked, async () => {
      const counts = await db.sweep<{ creditUnionId: string; parked: number }>(
        sql`select * from count_parked()`,
      );
      return counts.map(({ creditUnionId, parked }) => ({
        labels: { service, credit_union: creditUnionId },
        values: { estes_parked_events: parked },
      }));
    });
  }

  offer(source: ServiceName, committed: Committed): void {
    for (const follower of this.#of(source)) follower.offer(committed);
  }

  handlers(): Handler[] {
    const { service, db } = this.#parts;
    const commands = runtimeOf[service];
    return [
      handle(commands.readEvents, (input, context) =>
        db.read(context, (tx) => readEvents(tx, input)),
      ),
      handle(commands.listHeads, async () => {
        const heads = await db.sweep<{ creditUnionId: string; position: bigint }>(
          sql`select * from list_heads()`,
        );
        return heads.map((head) => ({ ...head, position: Number(head.position) }));
      }),
      handle(commands.catchUp, async ({ source, position }, { creditUnionId }) => {
        await this.#reach(source, creditUnionId, position);
        return {};
      }),
      handle(commands.listParked, async (_, context) => {
        const rows = await db.read(context, (tx) =>
          tx.query<Omit<ParkedEvent, 'position'> & { position: bigint }>(sql`
            select consumer, source, position, type, reason, parked_at from parked
            order by parked_at, position limit 500`),
        );
        return rows.map((row) => ({ ...row, service, position: Number(row.position) }));
      }),
      handle(commands.retryParked, async (_, { creditUnionId }) => {
        let applied = 0;
        for (const follower of this.#followers)
          applied += await follower.retryParked(creditUnionId);
        return { applied };
      }),
    ];
  }

  #of(source: ServiceName): Follower<Models>[] {
    return this.#followers.filter(({ inbox }) => inbox.source === source);
  }

  async #reach(source: ServiceName, creditUnionId: string, position: number): Promise<void> {
    // Nobody waits for the relay, so that nothing waits for Kafka.
    const awaited = this.#of(source).filter(({ inbox }) => inbox.consumer !== this.#relay);
    await Promise.all(awaited.map((follower) => follower.reach(creditUnionId, position)));
  }
}
