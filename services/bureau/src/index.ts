import { defineService, type Service } from '@estes/infra';
import { authenticateHandler } from './api-clients/authenticate.ts';
import { apiClientHandlers } from './api-clients/handlers.ts';
import { creditUnionHandlers, founding } from './credit-unions/handlers.ts';
import { PrismaClient } from './generated/client.ts';
import { operations } from './operations/handlers.ts';

export function bureauService({ administratorToken }: { administratorToken: string }): Service {
  return defineService<PrismaClient>({
    name: 'bureau',
    migrations: new URL('../prisma/migrations/', import.meta.url),
    models: PrismaClient,
    create(platform) {
      const { handlers, jobs } = operations(platform);
      return {
        handlers: [
          ...creditUnionHandlers(platform),
          ...apiClientHandlers(platform),
          authenticateHandler(platform, administratorToken),
          ...handlers,
        ],
        jobs,
        consumers: [founding(platform)],
      };
    },
  });
}
