import { BUREAU, bureau, systemContext, type PlainDate } from '@estes/contracts';
import {
  discardRedisCopy,
  loadBackup,
  makeLive,
  rowsIn,
  Shelf,
  takeCensus,
  withSnapshotOn,
  writeBackup,
  type Replaced,
  type Scratch,
  type Snapshot,
} from '@estes/infra';
import { reasonOf } from './back-up.ts';
import { consult, examine } from './books.ts';
import { readingOf, type Reached } from './installation.ts';

export interface RestorePlan {
  readonly to?: string;
  readonly replace?: boolean;
  /** Whether to save what is replaced. */
  readonly keep: boolean;
  readonly acceptUnproved?: boolean;
  readonly narrate: (step: string) => void;
}

export interface Restored extends Replaced {
  readonly creditUnionId: string;
  readonly businessDate: PlainDate | null;
  readonly rows: number;
  readonly proved: boolean;
  /** The file that holds what was replaced. */
  readonly kept: string | null;
}

/** Claims their ids and card prefixes, should the bureau's own records be older than they are. */
function reinstate(
  reached: Reached,
  creditUnionIds: readonly string[],
  known?: bureau.CreditUnion,
): Promise<void> {
  return consult(reached, reached.servers, async (call) => {
    for (const id of creditUnionIds.filter((each) => each !== BUREAU)) {
      const creditUnion = known ?? (await call(bureau.getCreditUnion, {}, systemContext(id)));
      await call(bureau.reinstateCreditUnion, creditUnion, systemContext(BUREAU));
    }
  });
}

async function keepReplaced(reached: Reached, shelf: Shelf, snapshot: Snapshot): Promise<string> {
  const draft = await shelf.draft();
  return shelf.shelve(draft, await writeBackup(draft, snapshot, reached.vault), 'replaced');
}

/** The restore has been committed, so what fails here is told, and not thrown. */
async function tidy(
  reached: Reached,
  { creditUnionId, epoch }: Restored,
  plan: RestorePlan,
): Promise<void> {
  if (reached.redisUrl !== undefined) {
    await discardRedisCopy(reached.redisUrl, creditUnionId, epoch).catch((error: unknown) =>
      plan.narrate(`Redis keeps the old copy, which is no longer read: ${reasonOf(error)}`),
    );
  }
  if (creditUnionId !== BUREAU) return;
  const ids = (await takeCensus(reached.servers)).placed.map((each) => each.creditUnionId);
  await reinstate(reached, ids).catch((error: unknown) =>
    plan.narrate(`a credit union could not be registered again: ${reasonOf(error)}`),
  );
}

/** The file is read whole, migrated and proved in a scratch server before the live one is touched. */
export function restoreFile(
  reached: Reached,
  file: string,
  scratch: Scratch,
  plan: RestorePlan,
): Promise<Restored> {
  const { narrate, to, replace = false } = plan;
  return scratch(async (copyUrl) => {
    narrate('reading');
    const manifest = await loadBackup(file, copyUrl, await readingOf(reached));
    const { creditUnionId, businessDate } = manifest;
    const shelf = plan.keep && replace ? new Shelf(reached.backups(), creditUnionId) : undefined;

    // The snapshot comes first, so that nothing the proof sets in motion reaches the live books.
    const restored = await withSnapshotOn(copyUrl, creditUnionId, async (snapshot) => {
      narrate('proving');
      const { fault, creditUnion } = await examine(reached, copyUrl, creditUnionId);
      if (fault !== undefined && !plan.acceptUnproved) {
        throw new Error(`${fault} To restore them as they are, add --accept-unproved.`);
      }
      let kept: string | null = null;
      const replaced = await makeLive(reached.servers, snapshot, {
        ...{ to, replace, narrate },
        prepare: () => reinstate(reached, [creditUnionId], creditUnion),
        keep: shelf && (async (live) => (kept = await keepReplaced(reached, shelf, live))),
      });
      return {
        creditUnionId,
        businessDate,
        rows: rowsIn(manifest),
        proved: fault === undefined,
        ...replaced,
        kept,
      };
    });
    await tidy(reached, restored, plan);
    return restored;
  });
}
