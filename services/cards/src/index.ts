import { defineService, type Service } from '@estes/infra';
import { authorizationHandlers } from './authorizations/handlers.ts';
import { copyHandler } from './cards/card-copies.ts';
import { CardFinder } from './cards/card-finder.ts';
import { cardHandlers } from './cards/handlers.ts';
import { cardImport } from './conversion/handler.ts';
import { PrismaClient } from './generated/client.ts';
import { DEFAULT_DIALECT } from './iso8583/index.ts';
import { openLink } from './link/listener.ts';
import { positiveFileHandler } from './positive-file/handler.ts';
import { Directory, recordRoutes } from './routing/directory.ts';

export * from './iso8583/index.ts';

export interface CardsSettings {
  readonly isoPort: number;
  readonly isoHost?: string | undefined;
}

export function cardsService({ isoPort, isoHost = '127.0.0.1' }: CardsSettings): Service {
  return defineService<PrismaClient>({
    name: 'cards',
    migrations: new URL('../prisma/migrations/', import.meta.url),
    models: PrismaClient,
    create(platform) {
      const finder = new CardFinder(platform);
      const directory = new Directory(platform, finder);
      // The name is part of every message's identity: under another, a repeat would post again.
      const link = { name: 'default', host: isoHost, port: isoPort, dialect: DEFAULT_DIALECT };
      return {
        handlers: [
          ...cardHandlers(platform, directory),
          ...authorizationHandlers(platform, finder),
          cardImport(platform, directory),
          copyHandler(platform),
          positiveFileHandler(platform),
        ],
        consumers: [recordRoutes],
        listen() {
          directory.keepFresh();
          return openLink(link, platform, directory);
        },
      };
    },
  });
}
