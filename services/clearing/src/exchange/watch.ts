import { BUREAU, isRefusal, systemContext } from '@estes/contracts';
import type { ClearingPlatform } from '../platform.ts';
import { readSettings } from '../settings/settings.ts';
import { deliver } from './delivery.ts';
import { foldersIn, watchedSince } from './folder.ts';
import { pickUp, pickUpForBureau } from './pick-up.ts';
import { inFolder } from './pinned.ts';

/** Disks that are shared over a network do not tell of changes, so the folder is polled. */
const LOOK_MS = 1000;

/** A credit union takes part once someone has made a folder of its id under `root`. */
export function watchExchange(platform: ClearingPlatform, root: string): void {
  const { db, background, now, log } = platform;
  const busy = new Set<string>();
  const strangers = new Set<string>();

  /** So that one credit union's long file holds up neither another's, nor its own returns. */
  function spawnUnlessBusy(name: string, work: () => Promise<void>): void {
    if (busy.has(name)) return;
    busy.add(name);
    background.spawn(name, () => work().finally(() => busy.delete(name)));
  }

  async function isCreditUnion(id: string): Promise<boolean> {
    try {
      await db.read(systemContext(id), readSettings);
      return true;
    } catch (error) {
      if (!isRefusal(error, 'credit_union_not_found')) throw error;
      if (!strangers.has(id)) log.warn({ folder: id }, 'An exchange folder names no credit union');
      strangers.add(id);
      return false;
    }
  }

  async function visit(id: string): Promise<void> {
    const atHome = async (work: (home: string) => Promise<void>): Promise<void> => {
      await inFolder(root, id, work);
    };
    if (id === BUREAU) return atHome((home) => pickUpForBureau(platform, home));
    if (!(await isCreditUnion(id))) return;
    const context = systemContext(id);
    await atHome(async (home) => {
      const since = await watchedSince(home, now());
      // It may outlast this visit, and so opens the folder for itself.
      spawnUnlessBusy(`Picking up for ${id}`, () =>
        atHome((own) => pickUp(platform, own, context)),
      );
      await deliver(platform, { home, since }, context);
    });
  }

  background.every('Watching the exchange folder', LOOK_MS, async () => {
    for (const id of await foldersIn(root))
      spawnUnlessBusy(`Visiting the folder of ${id}`, () => visit(id));
  });
}
