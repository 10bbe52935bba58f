import { Refusal, router } from '@estes/contracts';
import { handle, type Cache, type Handler, type Platform, type Versioned } from '@estes/infra';
import { z } from 'zod';
import type { PrismaClient, StandInSettings } from '../generated/client.ts';

export const SETTINGS_COPY = 'router:stand-in';

const shape = router.getStandIn.output;

export function readSettingsCopy({ value }: Versioned): router.StandInSettings {
  return shape.parse(JSON.parse(value));
}

export function writeSettingsCopy(cache: Cache, row: StandInSettings): Promise<boolean> {
  const copy = { version: row.version, value: JSON.stringify(z.encode(shape, viewOf(row))) };
  return cache.write(row.creditUnionId, new Map([[SETTINGS_COPY, copy]]));
}

function viewOf({ enabled, limitPerCard }: StandInSettings): router.StandInSettings {
  return { enabled, limitPerCard };
}

export function settingsHandlers({ db, cache, queue }: Platform<PrismaClient>): Handler[] {
  return [
    handle(router.getStandIn, async (_, context) => {
      const row = await db.read(context, ({ models }) => models.standInSettings.findFirst());
      return row ? viewOf(row) : shape.parse({ enabled: false });
    }),

    handle(router.setStandIn, async (settings, context) => {
      if (settings.enabled && !queue) {
        const detail = 'Stand-in keeps its approvals in Kafka, so it needs `estes serve`.';
        throw new Refusal('cluster_required', detail);
      }
      const row = await db.transact(context, ({ models, creditUnionId }) =>
        models.standInSettings.upsert({
          where: { creditUnionId },
          create: { creditUnionId, ...settings },
          update: { ...settings, version: { increment: 1 } },
        }),
      );
      if (queue && !(await writeSettingsCopy(cache, row))) {
        const detail = 'The setting is stored, and comes into force when Redis answers again.';
        throw new Refusal('outcome_unknown', detail);
      }
      return viewOf(row);
    }),
  ];
}
