import { defineService } from '@estes/infra';
import { copyHandlers, sweepCopies } from './copies/handlers.ts';
import { balanceJob } from './files/balance.ts';
import { fileHandlers } from './files/handlers.ts';
import { removalJobs } from './files/removal.ts';
import { uploadHandler } from './files/upload.ts';
import { PrismaClient } from './generated/client.ts';
import { importHandlers } from './imports/handlers.ts';
import { importJob } from './imports/job.ts';
import { itemHandlers } from './items/handlers.ts';
import { postingJobs } from './posting-runs/jobs.ts';
import { senderHandlers } from './senders/handlers.ts';

export const clearingService = defineService<PrismaClient>({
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
        ...importHandlers(platform),
        ...senderHandlers(platform),
      ],
      // A credit union's jobs run one at a time, so the steps of its files never interleave.
      jobs: [
        balanceJob(platform),
        ...postingJobs(platform),
        ...removalJobs(platform),
        importJob(platform),
      ],
    };
  },
});
