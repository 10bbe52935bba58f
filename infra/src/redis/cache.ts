import { Redis } from 'ioredis';
import type { Placements } from '../placement/placements.ts';
import type { Logger } from '../telemetry/log.ts';

/** A copy of something in PostgreSQL, and the version that it had there. */
export interface Versioned {
  readonly version: number;
  readonly value: string;
}

/** A slow Redis must cost a card less than reading PostgreSQL would have. */
const TIMEOUT_MS = 100;
const REST_AFTER_FAILURE_MS = 500;
/** Long enough for the outbox to repair the writes that a failure lost. */
const DOUBT_AFTER_FAILURE_MS = 15_000;

const WRITE_IF_NEWER = `
  for i, key in ipairs(KEYS) do
    local held = tonumber(string.match(redis.call('GETRANGE', key, 0, 19), '^%d+'))
    if not held or held < tonumber(string.match(ARGV[i], '^%d+')) then
      redis.call('SET', key, ARGV[i])
    end
  end`;

/** With the epoch in every key, no copy made before a restore can be read after it. */
export const keyPrefix = (creditUnionId: string, epoch: number): string =>
  `estes:{${creditUnionId}}:${epoch}:`;

/** Versioned copies in Redis. It never throws: a failure looks like a miss, and costs only time. */
export class Cache {
  readonly #redis: Redis | undefined;
  readonly #placements: Placements;
  #failedAt = -Infinity;

  constructor(url: string | undefined, placements: Placements, log: Logger) {
    this.#placements = placements;
    if (url === undefined) return;
    this.#redis = new Redis(url, {
      lazyConnect: true,
      commandTimeout: TIMEOUT_MS,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      retryStrategy: (attempt) => Math.min(attempt * 50, 1000),
    });
    let reachable = true;
    this.#redis.on('ready', () => (reachable = true));
    this.#redis.on('error', (error) => {
      if (reachable) log.warn({ err: error }, 'Redis is unreachable; reading PostgreSQL instead');
      reachable = false;
    });
  }

  /** Estes runs without Redis, so a failure here is only logged, and connecting goes on. */
  async connect(): Promise<void> {
    await this.#redis?.connect().catch(() => undefined);
  }

  get isConnected(): boolean {
    return this.#redis?.status === 'ready';
  }

  /** False for a while after a failure, when a copy may be older than it looks. */
  get isCurrent(): boolean {
    return performance.now() - this.#failedAt > DOUBT_AFTER_FAILURE_MS;
  }

  async read(creditUnionId: string, names: readonly string[]): Promise<(Versioned | undefined)[]> {
    if (names.length === 0) return [];
    const held = await this.#try(creditUnionId, names, (redis, keys) => redis.mget(keys));
    return names.map((_, at) => {
      const text = held?.[at];
      if (!text) return undefined;
      const bar = text.indexOf('|');
      return { version: Number(text.slice(0, bar)), value: text.slice(bar + 1) };
    });
  }

  /** Writes each copy only over a lower version. Says whether Redis took the request. */
  async write(creditUnionId: string, copies: ReadonlyMap<string, Versioned>): Promise<boolean> {
    if (copies.size === 0) return true;
    const values = [...copies.values()].map(({ version, value }) => `${version}|${value}`);
    const script = { lua: WRITE_IF_NEWER, names: [...copies.keys()], values };
    return (await this.evaluate(creditUnionId, script)) !== undefined;
  }

  /** Runs a Lua script on keys of one credit union. Gives `undefined` if Redis did not answer. */
  evaluate(
    creditUnionId: string,
    { lua, names, values }: { lua: string; names: readonly string[]; values: readonly string[] },
  ): Promise<unknown> {
    return this.#try(creditUnionId, names, (redis, keys) =>
      redis.eval(lua, keys.length, [...keys, ...values]),
    );
  }

  close(): void {
    this.#redis?.disconnect();
  }

  async #try<T>(
    creditUnionId: string,
    names: readonly string[],
    request: (redis: Redis, keys: string[]) => Promise<T>,
  ): Promise<T | undefined> {
    const epoch = this.#placements.epochOf(creditUnionId);
    if (!this.#redis || epoch === undefined) return undefined;
    if (performance.now() - this.#failedAt < REST_AFTER_FAILURE_MS) return undefined;
    try {
      const prefix = keyPrefix(creditUnionId, epoch);
      return await request(
        this.#redis,
        names.map((name) => prefix + name),
      );
    } catch {
      this.#failedAt = performance.now();
      return undefined;
    }
  }
}
