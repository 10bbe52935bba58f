import { rm, stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PlainDate } from '@estes/contracts';
import {
  dateOfBackup,
  latestOf,
  loadBackup,
  rowsIn,
  Shelf,
  takeCensus,
  withScratch,
  withSnapshotOn,
  writeBackup,
  type Placed,
  type Scratch,
} from '@estes/infra';
import { examine } from './books.ts';
import { readingOf, type Reached } from './installation.ts';

export interface BackupPlan {
  /** All of them, and the bureau's own records, if it is empty. */
  readonly creditUnionIds: readonly string[];
  /** Only those whose business date has moved since their latest backup. */
  readonly due?: boolean;
  readonly prune?: boolean;
  /** A second folder, which holds only the latest backup of each. */
  readonly copyTo?: string;
  readonly narrate: (creditUnionId: string, step: string) => void;
}

export interface Backup {
  readonly creditUnionId: string;
  readonly businessDate: PlainDate | null;
  readonly takenAt: Date;
  readonly rows: number;
  readonly bytes: number;
  readonly file: string;
}

export interface Failure {
  /** A credit union, or a server. */
  readonly of: string;
  readonly reason: string;
}

export interface Round {
  readonly backups: Backup[];
  readonly pruned: string[];
  readonly failures: Failure[];
  /** When the latest verified backup of each credit union was taken, in this round or before. */
  readonly latest: Map<string, Date>;
}

const COPY = { attempts: 5, pauseMs: 200 };

export const reasonOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** What is verified is the file as it was written, and not the snapshot that it was written from. */
async function backUp(
  reached: Reached,
  { creditUnionId, server }: Placed,
  scratch: Scratch,
  plan: BackupPlan,
): Promise<Backup> {
  const shelf = new Shelf(reached.backups(), creditUnionId);
  const draft = await shelf.draft();
  try {
    plan.narrate(creditUnionId, 'writing');
    const manifest = await withSnapshotOn(
      reached.servers.get(server) ?? '',
      creditUnionId,
      (snapshot) => writeBackup(draft, snapshot, reached.vault),
    );
    plan.narrate(creditUnionId, 'verifying');
    const fault = await scratch(async (copyUrl) => {
      await loadBackup(draft, copyUrl, await readingOf(reached));
      return (await examine(reached, copyUrl, creditUnionId)).fault;
    }).catch((error: unknown) => `The backup could not be verified. ${reasonOf(error)}`);

    // A copy of wrong books is better than none, but must never pass for a backup.
    const file = await shelf.shelve(draft, manifest, fault === undefined ? 'backup' : 'unproved');
    if (fault !== undefined) throw new Error(`${fault} The copy is kept as ${file}`);
    const { businessDate, takenAt } = manifest;
    return {
      creditUnionId,
      businessDate,
      takenAt,
      rows: rowsIn(manifest),
      bytes: (await stat(file)).size,
      file,
    };
  } finally {
    await rm(draft, { force: true });
  }
}

async function sendCopy(backup: string, to: Shelf): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await to.holdOnly(backup);
      return;
    } catch (cause) {
      if (attempt === COPY.attempts)
        throw new Error(`The second copy was not made: ${reasonOf(cause)}`, { cause });
      await sleep(COPY.pauseMs * attempt);
    }
  }
}

async function choose(
  reached: Reached,
  { creditUnionIds }: BackupPlan,
): Promise<{ chosen: Placed[]; failures: Failure[] }> {
  const { placed, silent } = await takeCensus(reached.servers);
  const all = creditUnionIds.length === 0;
  const unknown = creditUnionIds.filter((id) => !placed.some((each) => each.creditUnionId === id));
  return {
    chosen: placed.filter(({ creditUnionId }) => all || creditUnionIds.includes(creditUnionId)),
    failures: [
      ...(all || unknown.length > 0 ? silent : []).map(({ server, reason }) => ({
        of: `server ${server}`,
        reason,
      })),
      ...unknown.map((id) => ({ of: id, reason: 'There is no such credit union.' })),
    ],
  };
}

/** One credit union's failure is recorded, and does not cost the others their backups. */
export async function backUpAll(reached: Reached, plan: BackupPlan): Promise<Round> {
  const { chosen, failures } = await choose(reached, plan);
  const round: Round = { backups: [], pruned: [], failures, latest: new Map() };
  const root = reached.backups();
  const each = async (
    among: Placed[],
    work: (placed: Placed, shelf: Shelf) => Promise<unknown>,
  ): Promise<void> => {
    for (const placed of among) {
      await work(placed, new Shelf(root, placed.creditUnionId)).catch((error: unknown) => {
        failures.push({ of: placed.creditUnionId, reason: reasonOf(error) });
      });
    }
  };

  const due: Placed[] = [];
  await each(chosen, async (placed, shelf) => {
    const today = dateOfBackup({ ...placed, takenAt: new Date() });
    if (!plan.due || latestOf(await shelf.list())?.date !== today) due.push(placed);
  });
  if (due.length > 0) {
    await withScratch(reached.telemetry.log, (scratch) =>
      each(due, async (placed) => round.backups.push(await backUp(reached, placed, scratch, plan))),
    );
  }
  await each(chosen, async ({ creditUnionId }, shelf) => {
    const latest = latestOf(await shelf.list());
    if (!latest) return;
    round.latest.set(creditUnionId, latest.takenAt);
    if (plan.prune) round.pruned.push(...(await shelf.prune()));
    if (plan.copyTo !== undefined)
      await sendCopy(latest.path, new Shelf(plan.copyTo, creditUnionId));
  });
  return round;
}
