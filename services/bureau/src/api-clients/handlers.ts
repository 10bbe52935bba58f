import {
  bureau,
  id as idShape,
  pageOf,
  PERMISSIONS,
  readCursor,
  Refusal,
  type Role,
} from '@estes/contracts';
import { audit, handle, newId, type Handler } from '@estes/infra';
import { digestOf, newToken } from '../callers/tokens.ts';
import type { ApiClient } from '../generated/client.ts';
import type { BureauPlatform } from '../platform.ts';
import { beginGranting } from '../roles/grantor.ts';
import { NO_LIMITS } from '../roles/rights.ts';

function viewOf({ id, name, role, createdAt, revokedAt }: ApiClient): bureau.ApiClient {
  return { id, name, role: role as Role, createdAt, revokedAt };
}

export function apiClientHandlers({ db, once, vault, now }: BureauPlatform): Handler[] {
  return [
    handle(bureau.createApiClient, (input, context) =>
      once(bureau.createApiClient.output, context, async (tx) => {
        const grantor = await beginGranting(tx, context);
        // No API client is asked for an override to reach an employee's account.
        const permissions = [...PERMISSIONS[input.role], 'employee_accounts.access'];
        grantor.mustHold({ permissions, approves: [], limits: NO_LIMITS });
        const [id, token] = [newId(), newToken('client', context.creditUnionId)];
        const data = { ...input, id, tokenDigest: digestOf(token, vault), createdAt: now() };
        audit(tx, context, { record: 'api_client', recordId: id, after: input });
        return { ...viewOf(await tx.models.apiClient.create({ data })), token };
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
      db.transact(context, async (tx) => {
        const { apiClient } = tx.models;
        const where = { id, revokedAt: null };
        const { count } = await apiClient.updateMany({ where, data: { revokedAt: now() } });
        const client = await apiClient.findFirst({ where: { id } });
        if (!client) throw new Refusal('not_found', 'There is no such API client.');
        if (count > 0) {
          const [before, after] = [{ revoked: false }, { revoked: true }];
          audit(tx, context, { record: 'api_client', recordId: client.id, before, after });
        }
        return viewOf(client);
      }),
    ),
  ];
}
