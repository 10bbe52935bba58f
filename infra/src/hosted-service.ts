import {
  allCommands,
  isOutage,
  Refusal,
  runtimeOf,
  type Context,
  type ServiceName,
} from '@estes/contracts';
import { readChanges } from './audit/audit.ts';
import { createOnce, forgetOldAnswers } from './commands/answers.ts';
import { handle, type Bus } from './commands/bus.ts';
import type { Topics } from './cluster/topics.ts';
import { outboxHead } from './events/outbox.ts';
import { Subscriptions } from './events/subscriptions.ts';
import { JobRunner } from './jobs/job-runner.ts';
import type { Placements } from './placement/placements.ts';
import { Database, type Committed } from './postgres/database.ts';
import { migrationNames } from './postgres/migrations.ts';
import { ModelLender } from './postgres/models.ts';
import type { Server } from './postgres/server.ts';
import { sql } from './postgres/sql.ts';
import type { Cache } from './redis/cache.ts';
import type { Vault } from './secrets/vault.ts';
import type { Service, ServiceParts } from './service.ts';
import type { Telemetry } from './telemetry/telemetry.ts';
import type { Background } from './work/background.ts';

/** What the services of one process share. */
export interface Commons {
  readonly bus: Bus;
  readonly placements: Placements;
  readonly cache: Cache;
  readonly vault: Vault;
  readonly telemetry: Telemetry;
  readonly background: Background;
  readonly topics: Topics | undefined;
  readonly serversFor: (schema: string) => Map<string, Server>;
  readonly deliver: (source: ServiceName, committed: Committed) => void;
}

export interface HostedService {
  readonly name: ServiceName;
  readonly subscriptions: Subscriptions<unknown>;
  /** Begins the work that nobody asks for: consumers, jobs and sweeps. */
  readonly start: () => Promise<void>;
  readonly listen: ServiceParts<unknown>['listen'];
}

const HOUR_MS = 3_600_000;

/** Gives a service its platform, and puts its handlers on the bus. */
export function hostService(definition: Service, commons: Commons): HostedService {
  const { name: service, models } = definition;
  const { bus, placements, cache, vault, telemetry, background, topics } = commons;
  const { call } = bus;
  const lender = models && new ModelLender(models, service);
  const db = new Database({
    ...{ servers: commons.serversFor(service), placements, lender },
    committed: (committed) => commons.deliver(service, committed),
  });
  const log = telemetry.log.child({ service });
  const once = createOnce(db, vault);
  const shared = { service, db, placements, call, once, log, telemetry, background };

  async function awaitDelivery(context: Context, to: readonly ServiceName[]): Promise<void> {
    try {
      const events = { source: service, position: await db.read(context, outboxHead) };
      await Promise.all(to.map((consumer) => call(runtimeOf[consumer].catchUp, events, context)));
    } catch (error) {
      if (!isOutage(error)) throw error;
      // The caller's own work has committed, so it is no longer true that nothing was done.
      const detail =
        'The request was stored, and is not yet in force. Repeat it under the same key.';
      throw new Refusal('outcome_unknown', detail);
    }
  }

  const parts = definition.create({
    ...{ db, call, once, awaitDelivery, cache, vault, log, telemetry, background },
    housing: placements,
    queue: topics?.queue(service),
    now: () => new Date(),
  });
  const relay = topics && topics.relay(service);
  const subscriptions = new Subscriptions({ consumers: parts.consumers ?? [], relay }, shared);
  const runner = new JobRunner(parts.jobs ?? [], shared);
  const handlers = [
    ...(parts.handlers ?? []),
    ...subscriptions.handlers(),
    ...runner.handlers(),
    handle(runtimeOf[service].listChanges, (filter, context) =>
      db.read(context, (tx) => readChanges(tx, filter)),
    ),
  ];
  bus.register(handlers);

  const handled = new Set([...handlers, ...(parts.jobs ?? [])].map(({ command }) => command));
  const missing = allCommands().find((each) => each.service === service && !handled.has(each));
  if (missing) throw new Error(`${missing.name} is declared, and has no handler.`);

  /** A later schema is allowed, as in a rolling upgrade. A server that is down is not waited for. */
  async function requireMigrated(): Promise<void> {
    const known = await migrationNames(definition);
    const [lacking] = await db
      .sweep<{ name: string }>(sql`select name from list_missing_migrations(${known})`)
      .catch((error: unknown) => {
        if (isOutage(error)) return [];
        throw error;
      });
    if (lacking) {
      throw new Error(`The database lacks ${service}/${lacking.name}. Run estes migrate first.`);
    }
  }

  async function start(): Promise<void> {
    if (topics) await requireMigrated();
    await lender?.warm();
    subscriptions.start();
    runner.start();
    background.every('Forgetting old answers', HOUR_MS, () => forgetOldAnswers(db));
    const others = subscriptions.sources.filter((source) => source !== service);
    topics?.follow(service, others, (source, committed) => subscriptions.offer(source, committed));
    if (parts.dequeue) topics?.drain(service, parts.dequeue);
    parts.start?.();
  }
  return { name: service, subscriptions, start, listen: parts.listen };
}
