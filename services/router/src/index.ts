import { defineService } from '@estes/infra';
import { modeJobs } from './modes/jobs.ts';
import { transactionHandlers } from './transactions/handlers.ts';

export const routerService = defineService({
  name: 'router',
  create: (platform) => ({ handlers: transactionHandlers(platform), jobs: modeJobs(platform) }),
});
