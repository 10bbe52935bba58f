import { cards, systemContext } from '@estes/contracts';
import { sql, type Platform } from '@estes/infra';
import type { StandInSettings } from '../generated/client.ts';
import { writeSettingsCopy } from './settings.ts';

const SWEEP_MS = 2000;

/** Present once Redis has been filled, and gone whenever Redis has lost what it held. */
const FILLED = 'router:filled';

/** Keeps in Redis all that stand-in will need, since it cannot be fetched when it is needed. */
export function keepReady({ db, cache, call, queue, background }: Platform): void {
  if (!queue) return;

  async function fill(settings: StandInSettings): Promise<void> {
    const { creditUnionId, enabled } = settings;
    if (!(await writeSettingsCopy(cache, settings)) || !enabled) return;
    const [filled] = await cache.read(creditUnionId, [FILLED]);
    if (filled) return;
    const context = systemContext(creditUnionId);
    for (let afterMember: number | undefined = 0; afterMember !== undefined;) {
      ({ lastMember: afterMember } = await call(cards.copyCards, { afterMember }, context));
      if (background.signal.aborted) return;
    }
    await cache.write(creditUnionId, new Map([[FILLED, { version: 1, value: '' }]]));
  }

  background.every('Readying stand-in', SWEEP_MS, async () => {
    const all = await db.sweep<StandInSettings>(sql`select * from list_stand_in_settings()`);
    for (const settings of all) await background.succeeds('Filling Redis', () => fill(settings));
  });
}
