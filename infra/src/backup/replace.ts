import { Redis } from 'ioredis';
import { requireMigrations } from '../placement/catalog.ts';
import { Custody } from '../placement/custody.ts';
import type { Servers } from '../placement/owner.ts';
import { hasRows, replaceRows, type Narrator } from '../placement/rows.ts';
import { withSnapshot, type Snapshot } from '../placement/snapshot.ts';
import { nextEpoch } from '../placement/whereabouts.ts';
import { keyPrefix } from '../redis/cache.ts';

export interface Replacement {
  /** For a credit union that lives nowhere. One that has a home is restored there. */
  readonly to: string | undefined;
  /** Without it, a credit union that has data is refused. */
  readonly replace: boolean;
  /** Runs once nothing stands in the way, and before anything is changed. */
  readonly prepare: () => Promise<unknown>;
  /** Is given what is about to be replaced, down to its last posting. */
  readonly keep: ((snapshot: Snapshot) => Promise<unknown>) | undefined;
  readonly narrate: Narrator;
}

export interface Replaced {
  readonly server: string;
  readonly epoch: number;
  /** How long the credit union was out of service. */
  readonly frozenMs: number;
}

/** Makes the snapshot the credit union's live data, in one transaction and at a new epoch. */
export function makeLive(
  servers: Servers,
  snapshot: Snapshot,
  plan: Replacement,
): Promise<Replaced> {
  const { creditUnionId } = snapshot;
  return Custody.hold(servers, creditUnionId, async (custody) => {
    const home = await custody.admit();
    const server = plan.to ?? home?.server ?? [...servers.keys()][0] ?? '';
    const owner = custody.on(server);
    if (home && home.server !== server) {
      throw new Error(
        `${creditUnionId} lives on ${home.server}. Restore it there, and then move it.`,
      );
    }
    await requireMigrations(owner, snapshot.migrations, server);
    const occupied = await hasRows(owner, creditUnionId);
    if (occupied && !plan.replace) {
      throw new Error(
        `${creditUnionId} has data on ${server}. To put the backup in its place, add --replace.`,
      );
    }
    await plan.prepare();

    plan.narrate('freezing');
    await custody.freeze(server);
    const frozenAtMs = performance.now();
    if (home && occupied && plan.keep) await withSnapshot(owner, creditUnionId, plan.keep);
    const epochs = [snapshot, ...(await custody.residences())].map(({ epoch }) => epoch);
    const epoch = nextEpoch(epochs, new Date());
    plan.narrate(`writing to ${server}`);
    await owner.query('begin');
    await replaceRows(owner, snapshot, plan.narrate);
    await custody.record({ server, epoch, state: 'resident', move: null });
    await owner.query('commit');
    await custody.thaw(server);
    return { server, epoch, frozenMs: Math.ceil(performance.now() - frozenAtMs) };
  });
}

/** Deletes the credit union's keys of earlier epochs. Nothing reads them, but they never expire. */
export async function discardRedisCopy(
  redisUrl: string,
  creditUnionId: string,
  epoch: number,
): Promise<void> {
  const current = keyPrefix(creditUnionId, epoch);
  const match = current.replace(/\d+:$/, '*');
  const redis = new Redis(redisUrl, {
    lazyConnect: true,
    retryStrategy: () => null,
    commandTimeout: 5000,
  });
  try {
    await redis.on('error', () => undefined).connect();
    for await (const keys of redis.scanStream({ match, count: 1000 }) as AsyncIterable<string[]>) {
      const stale = keys.filter((key) => !key.startsWith(current));
      if (stale.length > 0) await redis.unlink(stale);
    }
  } finally {
    redis.disconnect();
  }
}
