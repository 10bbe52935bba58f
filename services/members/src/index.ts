import { defineService } from '@estes/infra';
import { PrismaClient } from './generated/client.ts';
import { memberHandlers } from './members/handlers.ts';

export const membersService = defineService<PrismaClient>({
  name: 'members',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  models: PrismaClient,
  create: (platform) => ({ handlers: memberHandlers(platform) }),
});
