import { defineService } from '@estes/infra';
import { PrismaClient } from './generated/client.ts';
import { modeJobs } from './modes/jobs.ts';
import { approvalsHandler, takeAdvices } from './stand-in/advices.ts';
import { keepReady } from './stand-in/readiness.ts';
import { settingsHandlers } from './stand-in/settings.ts';
import { cardHandler } from './transactions/cards.ts';
import { transactionHandlers } from './transactions/handlers.ts';

export const routerService = defineService<PrismaClient>({
  name: 'router',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  models: PrismaClient,
  create: (platform) => ({
    handlers: [
      ...transactionHandlers(platform),
      cardHandler(platform),
      ...settingsHandlers(platform),
      approvalsHandler(platform),
    ],
    jobs: modeJobs(platform),
    dequeue: (creditUnionId, messages) => takeAdvices(platform, creditUnionId, messages),
    start: () => keepReady(platform),
  }),
});
