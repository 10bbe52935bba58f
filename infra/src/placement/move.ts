import { randomUUID } from 'node:crypto';
import { BUREAU } from '@estes/contracts';
import { MIGRATION_LOCK } from '../postgres/migrations.ts';
import { requireMigrations } from './catalog.ts';
import { Custody } from './custody.ts';
import { Mirror } from './mirror.ts';
import type { Servers } from './owner.ts';
import { replaceRows, type Narrator } from './rows.ts';
import { withSnapshot } from './snapshot.ts';
import type { Residence } from './whereabouts.ts';

export interface Moved {
  readonly creditUnionId: string;
  readonly from: string;
  readonly to: string;
  readonly rows: number;
  /** How long the credit union was out of service. */
  readonly frozenMs: number;
}

/** Each round has less to do than the one before, and the last is done frozen. */
const LIVE_ROUNDS = 2;

/** The copy is one transaction on the target, so nobody sees it until it is whole. */
async function copyLive(
  custody: Custody,
  { from, to }: Pick<Moved, 'from' | 'to'>,
  narrate: Narrator,
): Promise<Mirror> {
  const [source, target] = [custody.on(from), custody.on(to)];
  for (const owner of [source, target])
    await owner.query(`select pg_advisory_lock_shared(${MIGRATION_LOCK})`);
  await target.query('begin');
  const mirror = await withSnapshot(source, custody.creditUnionId, async (snapshot) => {
    await requireMigrations(target, snapshot.migrations, to);
    await replaceRows(target, snapshot, narrate);
    return new Mirror({ source, target }, snapshot);
  });
  narrate('catching up');
  for (let round = 0; round < LIVE_ROUNDS; round++) await mirror.catchUp();
  return mirror;
}

async function carry(
  custody: Custody,
  home: Residence,
  to: string,
  narrate: Narrator,
): Promise<Pick<Moved, 'rows' | 'frozenMs'>> {
  // The data is the same, so the epoch stays, and with it the copy in Redis.
  const { server: from, epoch } = home;
  const move = randomUUID();
  narrate(`copying from ${from} to ${to}`);
  const mirror = await copyLive(custody, { from, to }, narrate);

  narrate('freezing');
  await custody.freeze(from);
  const frozenAtMs = performance.now();
  await mirror.catchUp();
  await custody.record({ server: to, epoch, state: 'arriving', move });
  await custody.on(to).query('commit');
  // This decides the move. It goes by the connection that holds the freeze, so it cannot outlive it.
  await custody.record({ server: from, epoch, state: 'departed', move });
  await custody.record({ server: to, epoch, state: 'resident', move: null });
  const frozenMs = Math.ceil(performance.now() - frozenAtMs);
  await custody.thaw(from);
  return { rows: mirror.rows, frozenMs };
}

/** Moves a credit union while it works. Run again, it finishes or redoes a move that was cut short. */
export function moveCreditUnion(
  servers: Servers,
  { creditUnionId, to }: Pick<Moved, 'creditUnionId' | 'to'>,
  narrate: Narrator,
): Promise<Moved> {
  if (creditUnionId === BUREAU)
    throw new Error("The bureau's own records stay on the first server.");
  return Custody.hold(servers, creditUnionId, async (custody) => {
    const home = await custody.admit();
    if (!home) throw new Error(`There is no credit union ${creditUnionId}.`);
    const carried =
      home.server === to ? { rows: 0, frozenMs: 0 } : await carry(custody, home, to, narrate);
    narrate('deleting the old copy');
    await custody.clearCopies();
    return { creditUnionId, from: home.server, to, ...carried };
  });
}
