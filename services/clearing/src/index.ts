import { defineService, frugally, type JobHandler, type Service } from '@estes/infra';
import { copyHandlers, sweepCopies } from './copies/handlers.ts';
import { recovering } from './corrections/recovery.ts';
import { directPostJob } from './direct-posts/posting.ts';
import { watchExchange } from './exchange/watch.ts';
import { balanceJobs } from './files/balance.ts';
import { fileHandlers } from './files/handlers.ts';
import { removalJobs } from './files/removal.ts';
import { reversalJob } from './files/reversal.ts';
import { uploadHandler } from './files/upload.ts';
import { PrismaClient } from './generated/client.ts';
import { importHandlers } from './imports/handlers.ts';
import { importJob } from './imports/job.ts';
import { itemHandlers } from './items/handlers.ts';
import { moveJob } from './items/move.ts';
import { outgoingHandlers } from './outgoing/handlers.ts';
import { runHandlers } from './posting-runs/handlers.ts';
import { postingJobs } from './posting-runs/jobs.ts';
import { reportHandlers } from './reports/archive.ts';
import { returnHandlers } from './returns/handlers.ts';
import { returnJobs } from './returns/jobs.ts';
import { senderHandlers } from './senders/handlers.ts';
import { purges } from './senders/purges.ts';
import { settingsHandlers } from './settings/settings.ts';

/** Any of them may have a million items to work through. */
const inLittleMemory = (job: JobHandler): JobHandler => ({
  ...job,
  run: (input, context, report) => frugally(() => job.run(input, context, report)),
});

/** `exchange` is the folder where files are picked up and delivered, if there is one. */
export const clearingService = ({ exchange }: { exchange?: string | undefined }): Service =>
  defineService<PrismaClient>({
    name: 'clearing',
    migrations: new URL('../prisma/migrations/', import.meta.url),
    models: PrismaClient,
    create(platform) {
      sweepCopies(platform);
      return {
        handlers: [
          uploadHandler(platform),
          ...fileHandlers(platform),
          ...copyHandlers(platform),
          ...itemHandlers(platform),
          ...runHandlers(platform),
          ...returnHandlers(platform),
          ...reportHandlers(platform),
          ...outgoingHandlers(platform),
          ...settingsHandlers(platform),
          ...importHandlers(platform),
          ...senderHandlers(platform),
        ],
        // A credit union's jobs run one at a time, so the steps of its files never interleave.
        jobs: [
          ...balanceJobs(platform),
          ...postingJobs(platform),
          ...removalJobs(platform),
          reversalJob(platform),
          moveJob(platform),
          ...returnJobs(platform),
          importJob(platform),
          directPostJob(platform),
        ].map((job) => inLittleMemory(recovering(platform, job))),
        consumers: [purges],
        start() {
          if (exchange) watchExchange(platform, exchange);
        },
      };
    },
  });
