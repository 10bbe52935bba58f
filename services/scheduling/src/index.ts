import { defineService } from '@estes/infra';
import { calendarHandlers, setUp } from './calendar/handlers.ts';
import { closeJob } from './close/close.ts';
import { reportCloses } from './close/gauges.ts';
import { closeLogHandler } from './close/log.ts';
import { PrismaClient } from './generated/client.ts';

export const schedulingService = defineService<PrismaClient>({
  name: 'scheduling',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  models: PrismaClient,
  create: (platform) => ({
    handlers: [...calendarHandlers(platform), closeLogHandler(platform)],
    jobs: [closeJob(platform)],
    consumers: [setUp],
    start: () => reportCloses(platform),
  }),
});
