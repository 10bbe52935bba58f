import type { ServiceName } from '@estes/contracts';
import { Framing } from './cluster/frames.ts';
import { Kafka } from './cluster/kafka.ts';
import { startPeerServer } from './cluster/peer-server.ts';
import { Peers } from './cluster/peers.ts';
import type { ClusterSettings } from './cluster/settings.ts';
import { Topics } from './cluster/topics.ts';
import { Bus, type Call } from './commands/bus.ts';
import { hostService, type Commons, type HostedService } from './hosted-service.ts';
import { Placements } from './placement/placements.ts';
import { PLACEMENT, serviceUrl } from './postgres/migrations.ts';
import { Server } from './postgres/server.ts';
import { Cache } from './redis/cache.ts';
import type { Vault } from './secrets/vault.ts';
import type { Listener, Service } from './service.ts';
import type { Telemetry } from './telemetry/telemetry.ts';
import { Background } from './work/background.ts';

export interface Surroundings {
  /** By name. Each service signs in as its own role, whatever user a URL has. */
  readonly postgres: ReadonlyMap<string, string>;
  readonly redisUrl: string | undefined;
  readonly vault: Vault;
  readonly telemetry: Telemetry;
  /** Without it, every service must be in this process. */
  readonly cluster?: ClusterSettings;
}

const PLACEMENT_REFRESH_MS = 500;

/**
 * Runs services in this process. Until it is started it only answers calls, which is how a copy
 * of the books is examined without its jobs or its listeners waking.
 */
export class Host {
  readonly call: Call;
  readonly #commons: Commons;
  readonly #hosted: HostedService[];
  readonly #servers: Server[] = [];
  readonly #listeners = new Map<ServiceName, Listener>();
  readonly #cluster:
    (ClusterSettings & { framing: Framing; peers: Peers; client: Kafka }) | undefined;
  #peerServer: Listener | undefined;
  /** The servers whose last heartbeat failed. */
  readonly #lost: Set<string>;

  constructor(services: readonly Service[], surroundings: Surroundings) {
    const { postgres, redisUrl, vault, telemetry, cluster } = surroundings;
    const { log } = telemetry;
    const background = new Background(log);
    if (cluster) {
      const framing = new Framing(vault);
      const peers = new Peers(cluster.urlsOf, { framing, background });
      this.#cluster = {
        ...cluster,
        framing,
        peers,
        client: new Kafka(cluster.kafka, { background, log }),
      };
    }
    const serversFor = (schema: string): Map<string, Server> =>
      new Map(
        [...postgres].map(([name, url]) => {
          const server = new Server(serviceUrl(url, schema, vault), schema);
          this.#servers.push(server);
          return [name, server];
        }),
      );
    const placements = new Placements(serversFor(PLACEMENT.name));
    const bus = new Bus(telemetry, this.#cluster?.peers.call);
    this.#commons = {
      ...{ bus, placements, vault, telemetry, background, serversFor },
      cache: new Cache(redisUrl, placements, log),
      topics: this.#cluster && new Topics(this.#cluster.client, vault, log),
      deliver: (source, committed) => {
        for (const { subscriptions } of this.#hosted) subscriptions.offer(source, committed);
      },
    };
    this.call = bus.call;
    this.#lost = new Set(postgres.keys());
    this.#hosted = services.map((service) => hostService(service, this.#commons));
  }

  async start(): Promise<void> {
    const { cache, placements, background } = this.#commons;
    await Promise.allSettled([
      cache.connect(),
      ...placements.servers.map((name) => this.#beat(name, { first: true })),
    ]);
    for (const name of placements.servers) {
      background.every(`Server ${name}`, PLACEMENT_REFRESH_MS, () => this.#beat(name));
    }
    this.#reportHealth();
    for (const { start } of this.#hosted) await start();
    if (this.#cluster) {
      const parts = {
        ...this.#commons,
        framing: this.#cluster.framing,
        isReady: () => this.isReady(),
      };
      this.#peerServer = await startPeerServer(parts, this.#cluster.address);
    }
    for (const { name, listen } of this.#hosted) {
      if (listen) this.#listeners.set(name, await listen());
    }
  }

  portOf(listener: ServiceName | 'peers'): number | undefined {
    return (listener === 'peers' ? this.#peerServer : this.#listeners.get(listener))?.port;
  }

  /**
   * Alone, Estes is ready while its database answers. In a cluster a process stays ready without
   * one: cards must still reach it, for stand-in and for the credit unions on other servers.
   */
  isReady(): boolean {
    return this.#cluster !== undefined || this.#lost.size === 0;
  }

  /** Finishes the requests under way, and hands unfinished jobs to whoever is running. */
  async stop(): Promise<void> {
    await Promise.all([...this.#listeners.values()].map((listener) => listener.close()));
    await this.#peerServer?.close();
    await this.#commons.background.stop();
    await this.#cluster?.client.close();
    this.#cluster?.peers.close();
    await Promise.all(this.#servers.map((server) => server.close()));
    this.#commons.cache.close();
  }

  async #beat(server: string, { first = false } = {}): Promise<void> {
    const { placements, telemetry } = this.#commons;
    try {
      await placements.refresh(server);
      this.#lost.delete(server);
    } catch (error) {
      if (first || !this.#lost.has(server)) {
        telemetry.log.warn({ err: error }, `PostgreSQL ${server} is not answering`);
      }
      this.#lost.add(server);
    }
  }

  #reportHealth(): void {
    const { telemetry, placements, cache } = this.#commons;
    const description = 'Whether something that this process depends on is answering';
    telemetry.meter
      .createObservableGauge('estes_dependency_up', { description })
      .addCallback((to) => {
        for (const server of placements.servers) {
          to.observe(Number(!this.#lost.has(server)), { dependency: 'postgres', server });
        }
        if (this.#hosted.length === 0) return;
        to.observe(Number(cache.isConnected), { dependency: 'redis' });
        if (this.#cluster) to.observe(Number(this.#cluster.client.isUp), { dependency: 'kafka' });
      });
  }
}
