import { bureau, id as idShape, pageOf, readCursor, Refusal, type Role } from '@estes/contracts';
import { handle, newId, type Handler, type Platform } from '@estes/infra';
import type { ApiClient, PrismaClient } from '../generated/client.ts';
import { digestOf, newToken } from './tokens.ts';

function viewOf({ id, name, role, createdAt, revokedAt }: ApiClient): bureau.ApiClient {
  return { id, name, role: role as Role, createdAt, revokedAt };
}

export function apiClientHandlers({ db, once, vault, now }: Platform<PrismaClient>): Handler[] {
  return [
    handle(bureau.createApiClient, (input, context) =>
      once(bureau.createApiClient.output, context, async ({ models }) => {
        const token = newToken(context.creditUnionId);
        const data = {
          ...input,
          id: newId(),
          tokenDigest: digestOf(token, vault),
          createdAt: now(),
        };
        return { ...viewOf(await models.apiClient.create({ data })), token };
      }),
    ),

    handle(bureau.listApiClients, async ({ cursor, limit }, context) => {
      const where = { id: { gt: readCursor(idShape, cursor) } };
      const clients = await db.read(context, ({ models }) =>
        models.apiClient.findMany({ where, orderBy: { id: 'asc' }, take: limit + 1 }),
      );
      return pageOf(clients.map(viewOf), limit, ({ id }) => id);
    }),

    handle(bureau.revokeApiClient, ({ id }, context) =>
      db.transact(context, async ({ models: { apiClient } }) => {
        await apiClient.updateMany({ where: { id, revokedAt: null }, data: { revokedAt: now() } });
        const client = await apiClient.findFirst({ where: { id } });
        if (!client) throw new Refusal('not_found', 'There is no such API client.');
        return viewOf(client);
      }),
    ),
  ];
}
