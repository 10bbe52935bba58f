import { defineService } from '@estes/infra';
import { blockHandlers, enforcementJob } from './blocks/handlers.ts';
import { listHandlers } from './lists/handlers.ts';
import { ListKeeper } from './lists/list-keeper.ts';
import { followNames } from './review/follow-names.ts';
import { reviewHandlers } from './review/handlers.ts';
import { scanHandlers } from './scans/handlers.ts';
import { scanJobs } from './scans/scan.ts';
import { keepWatch, queueDueScans } from './scans/watch.ts';
import { screeningHandlers } from './screenings/handlers.ts';
import { settingsHandlers } from './settings/settings.ts';

export const complianceService = defineService({
  name: 'compliance',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  create(platform) {
    const lists = new ListKeeper(platform);
    const rescan = (): void =>
      platform.background.spawn('Queueing scans', () => queueDueScans(platform, lists));
    return {
      handlers: [
        ...listHandlers(platform, rescan),
        ...screeningHandlers(platform, lists),
        ...scanHandlers(platform),
        ...reviewHandlers(platform, lists),
        ...blockHandlers(platform, lists),
        ...settingsHandlers(platform),
      ],
      jobs: [...scanJobs(platform, lists), enforcementJob(platform)],
      consumers: [followNames],
      start: () => keepWatch(platform, lists),
    };
  },
});
