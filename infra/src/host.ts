import {
  allCommands,
  runtimeOf,
  type Context,
  type Envelope,
  type ServiceName,
} from '@estes/contracts';
import { createOnce, forgetOldAnswers } from './commands/answers.ts';
import { Bus, type Call } from './commands/bus.ts';
import { outboxHead } from './events/outbox.ts';
import { Subscriptions } from './events/subscriptions.ts';
import { JobRunner } from './jobs/job-runner.ts';
import { Database } from './postgres/database.ts';
import { serviceUrl } from './postgres/migrations.ts';
import { ModelLender } from './postgres/models.ts';
import { Pools } from './postgres/pools.ts';
import { sql } from './postgres/sql.ts';
import { Cache } from './redis/cache.ts';
import type { Vault } from './secrets/vault.ts';
import type { Listener, Service } from './service.ts';
import type { Telemetry } from './telemetry/telemetry.ts';
import { Background } from './work/background.ts';

export interface Surroundings {
  readonly postgresUrl: string;
  readonly redisUrl: string;
  readonly vault: Vault;
  readonly telemetry: Telemetry;
}

interface Hosted {
  readonly name: ServiceName;
  readonly pools: Pools;
  readonly db: Database;
  readonly subscriptions: Subscriptions<unknown>;
  readonly start: () => Promise<void>;
  readonly listen: (() => Promise<Listener>) | undefined;
}

const HOUR_MS = 3_600_000;

/** Runs services in this process. */
export class Host {
  readonly call: Call;
  readonly #surroundings: Surroundings;
  readonly #bus: Bus;
  readonly #cache: Cache;
  readonly #background: Background;
  readonly #hosted: Hosted[];
  readonly #listeners = new Map<ServiceName, Listener>();

  constructor(services: readonly Service[], surroundings: Surroundings) {
    const { telemetry, redisUrl } = surroundings;
    this.#surroundings = surroundings;
    this.#bus = new Bus(telemetry);
    this.call = this.#bus.call;
    this.#cache = new Cache(redisUrl, telemetry.log);
    this.#background = new Background(telemetry.log);
    this.#hosted = services.map((service) => this.#assemble(service));
  }

  async start(): Promise<void> {
    await this.#cache.connect();
    for (const { start } of this.#hosted) await start();
    for (const { name, listen } of this.#hosted) {
      if (listen) this.#listeners.set(name, await listen());
    }
  }

  portOf(service: ServiceName): number | undefined {
    return this.#listeners.get(service)?.port;
  }

  /** Whether every service can reach its database. Redis is not needed to be right. */
  async isReady(): Promise<boolean> {
    const checks = this.#hosted.map(({ db }) => db.sweep(sql`select`));
    return (await Promise.allSettled(checks)).every(({ status }) => status === 'fulfilled');
  }

  /** Finishes the requests under way, and hands unfinished jobs to whoever starts next. */
  async stop(): Promise<void> {
    await Promise.all([...this.#listeners.values()].map((listener) => listener.close()));
    await this.#background.stop();
    await Promise.all(this.#hosted.map(({ pools }) => pools.close()));
    this.#cache.close();
  }

  #deliver(source: ServiceName, creditUnionId: string, events: Envelope[]): void {
    for (const { subscriptions } of this.#hosted)
      subscriptions.offer(source, creditUnionId, events);
  }

  #assemble(definition: Service): Hosted {
    const { name: service, models } = definition;
    const { postgresUrl, vault, telemetry } = this.#surroundings;
    const { call } = this;
    const background = this.#background;
    const pools = new Pools(serviceUrl(postgresUrl, service, vault), service);
    const lender = models && new ModelLender(models, service);
    const db = new Database({
      pools,
      lender,
      committed: (creditUnionId, events) => this.#deliver(service, creditUnionId, events),
    });
    const log = telemetry.log.child({ service });
    const shared = { service, db, call, once: createOnce(db, vault), log, telemetry, background };

    async function awaitDelivery(context: Context, to: readonly ServiceName[]): Promise<void> {
      const events = { source: service, position: await db.read(context, outboxHead) };
      await Promise.all(to.map((consumer) => call(runtimeOf[consumer].catchUp, events, context)));
    }

    const now = (): Date => new Date();
    const parts = definition.create({ ...shared, awaitDelivery, cache: this.#cache, vault, now });
    const subscriptions = new Subscriptions(parts.consumers ?? [], shared);
    const runner = new JobRunner(parts.jobs ?? [], shared);
    const handlers = [...(parts.handlers ?? []), ...subscriptions.handlers(), ...runner.handlers()];
    this.#bus.register(handlers);

    const handled = new Set([...handlers, ...(parts.jobs ?? [])].map(({ command }) => command));
    const missing = allCommands().find((each) => each.service === service && !handled.has(each));
    if (missing) throw new Error(`${missing.name} is declared, and has no handler.`);

    async function start(): Promise<void> {
      await lender?.warm();
      subscriptions.start();
      runner.start();
      background.every('Forgetting old answers', HOUR_MS, () => forgetOldAnswers(db));
    }
    return { name: service, pools, db, subscriptions, start, listen: parts.listen };
  }
}
