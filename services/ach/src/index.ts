import { defineService } from '@estes/infra';
import { entriesHandler } from './entries/entry-store.ts';
import { checkHandler } from './files/check.ts';
import { itemizeJob } from './files/itemize.ts';
import { PrismaClient } from './generated/client.ts';

export * from './nacha/index.ts';

export const achService = defineService<PrismaClient>({
  name: 'ach',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  models: PrismaClient,
  create: (platform) => ({
    handlers: [checkHandler(platform), entriesHandler(platform)],
    jobs: [itemizeJob(platform)],
  }),
});
