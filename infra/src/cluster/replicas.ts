import { createHash } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { get, type Agent } from 'node:http';
import type { Background } from '../work/background.ts';
import { exchange, type Line, type Outcome, type Outgoing } from './exchange.ts';
import { HEARTBEAT_MS, type Framing } from './frames.ts';

const MAX_BATCH = 256;
const DISCOVERY_MS = 2000;
const PREFERENCE = { up: 0, refusing: 1, silent: 2 };

interface Parts {
  readonly agent: Agent;
  readonly framing: Framing;
  readonly background: Background;
}

/** One process of a service. Calls made in one turn of the event loop go to it in one request. */
export class Replica {
  state: keyof typeof PREFERENCE = 'up';
  readonly #line: Line;
  #gathered: Outgoing[] = [];
  #probing = false;

  constructor(line: Omit<Line, 'report'>) {
    this.#line = { ...line, report: (state) => (this.state = state) };
  }

  send(outgoing: Omit<Outgoing, 'settle'>): Promise<Outcome> {
    return new Promise((settle) => {
      const whole = { ...outgoing, settle };
      if (outgoing.upload ?? outgoing.downloads) return exchange(this.#line, [whole]);
      if (this.#gathered.push(whole) > 1) return;
      setImmediate(() => {
        const gathered = this.#gathered;
        this.#gathered = [];
        while (gathered.length > 0) exchange(this.#line, gathered.splice(0, MAX_BATCH));
      });
    });
  }

  /** Asks after a replica that is down, so that no command has to find out whether it is back. */
  probe(): void {
    if (this.state === 'up' || this.#probing) return;
    this.#probing = true;
    const probe = get(`${this.#line.url}/healthz`, { agent: false, timeout: 1000 }, (response) => {
      this.state = 'up';
      response.resume();
    });
    probe.on('timeout', () => probe.destroy()).on('close', () => (this.#probing = false));
    probe.on('error', ({ code }: NodeJS.ErrnoException) => {
      if (code === 'ECONNREFUSED') this.state = 'refusing';
    });
  }
}

/** The replicas of one service: every address of every one of its URLs. */
export class Replicas {
  readonly #urls: readonly URL[];
  readonly #parts: Parts;
  readonly #discovered: Promise<void>;
  readonly #addresses = new Map<URL, string[]>();
  readonly #orders = new Map<string, Replica[]>();
  #replicas = new Map<string, Replica>();

  constructor(urls: readonly URL[], parts: Parts) {
    this.#urls = urls;
    this.#parts = parts;
    this.#discovered = this.#discover();
    parts.background.every('Discovery', DISCOVERY_MS, () => this.#discover());
    parts.background.every('Probing', HEARTBEAT_MS, () => {
      for (const replica of this.#replicas.values()) replica.probe();
      return Promise.resolve();
    });
  }

  /**
   * The healthiest first. Among equals each credit union has an order of its own, which every
   * process agrees on: its commands then meet in one replica, and commit in the same groups.
   */
  async inOrderFor(creditUnionId: string): Promise<Replica[]> {
    await this.#discovered;
    let order = this.#orders.get(creditUnionId);
    if (!order) {
      const rank = (url: string): string =>
        createHash('sha256')
          .update(url + creditUnionId)
          .digest('hex');
      order = [...this.#replicas]
        .sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1))
        .map(([, each]) => each);
      if (this.#orders.size >= 10_000) this.#orders.clear();
      this.#orders.set(creditUnionId, order);
    }
    return order.toSorted((a, b) => PREFERENCE[a.state] - PREFERENCE[b.state]);
  }

  async #discover(): Promise<void> {
    await Promise.allSettled(
      this.#urls.map(async (url) => {
        // When the name does not resolve, the addresses that it last had are kept.
        const found = await lookup(url.hostname.replace(/^\[|\]$/g, ''), { all: true });
        const hosts = found.map(({ address, family }) => (family === 6 ? `[${address}]` : address));
        this.#addresses.set(
          url,
          hosts.map((host) => `http://${host}:${url.port || 80}`),
        );
      }),
    );
    const urls = new Set([...this.#addresses.values()].flat());
    if (urls.size === this.#replicas.size && [...urls].every((url) => this.#replicas.has(url)))
      return;
    const hasRelief = (): boolean =>
      [...this.#replicas.values()].some(({ state }) => state === 'up');
    const replicaAt = (url: string): Replica =>
      this.#replicas.get(url) ?? new Replica({ ...this.#parts, url, hasRelief });
    this.#replicas = new Map([...urls].map((url) => [url, replicaAt(url)]));
    this.#orders.clear();
  }
}
