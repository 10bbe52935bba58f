import type { Context, ServiceName } from '@estes/contracts';
import type { Once } from './commands/answers.ts';
import type { Call, Handler } from './commands/bus.ts';
import type { Consumer } from './events/consumer.ts';
import type { JobHandler } from './jobs/job-handler.ts';
import type { Housing } from './placement/placements.ts';
import type { Database } from './postgres/database.ts';
import type { ModelsClass } from './postgres/models.ts';
import type { Cache } from './redis/cache.ts';
import type { Vault } from './secrets/vault.ts';
import type { Logger } from './telemetry/log.ts';
import type { Telemetry } from './telemetry/telemetry.ts';
import type { Background } from './work/background.ts';

/** Keeps a service's messages safe while its database cannot, and brings them to `dequeue`. */
export interface Queue {
  /** False when a message would surely not be taken. */
  readonly isUp: boolean;
  /** Answers once the message is durable. After a failure it may be, or not. */
  send(creditUnionId: string, message: unknown): Promise<void>;
}

/** All that a service has of the world. It is the same in one process and in a cluster. */
export interface Platform<Models = unknown> {
  readonly db: Database<Models>;
  /** Never call inside a transaction: the callee may need the connection that it holds. */
  readonly call: Call;
  readonly once: Once<Models>;
  /** Answers once those services have applied every event that this one has committed. */
  readonly awaitDelivery: (context: Context, to: readonly ServiceName[]) => Promise<void>;
  readonly cache: Cache;
  readonly housing: Housing;
  /** Only a cluster has one. */
  readonly queue: Queue | undefined;
  readonly vault: Vault;
  readonly now: () => Date;
  readonly log: Logger;
  readonly telemetry: Telemetry;
  readonly background: Background;
}

/** Something that takes requests from outside. Closing it lets those under way finish. */
export interface Listener {
  readonly port: number;
  close(): Promise<void>;
}

export interface ServiceParts<Models> {
  readonly handlers?: readonly Handler[];
  readonly jobs?: readonly JobHandler[];
  readonly consumers?: readonly Consumer<Models>[];
  /** Takes messages from the service's queue, at least once each. It is repeated until it succeeds. */
  readonly dequeue?: (creditUnionId: string, messages: unknown[]) => Promise<void>;
  /** Begins the service's own background work. */
  readonly start?: () => void;
  /** Runs once every service in the process can answer. */
  readonly listen?: () => Promise<Listener>;
}

export interface Service<Models = unknown> {
  readonly name: ServiceName;
  /** The folder of its migrations, if it has tables of its own. */
  readonly migrations?: URL;
  readonly models?: ModelsClass<Models>;
  create(platform: Platform<Models>): ServiceParts<Models>;
}

/** Checks a service against its own models, and hides them from whatever hosts it. */
export function defineService<Models>(service: Service<Models>): Service {
  return service as Service;
}
