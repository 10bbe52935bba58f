import { z } from 'zod';
import { command } from '../messages/command.ts';
import { creditUnionRole, role } from '../messages/permissions.ts';
import { page, paging } from '../messages/shapes.ts';
import { instant } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';

const apiClient = z.object({
  id,
  name: z.string(),
  role,
  createdAt: instant,
  revokedAt: instant.nullable(),
});
export type ApiClient = z.output<typeof apiClient>;

export const createApiClient = command('bureau.createApiClient', {
  route: {
    at: 'POST ~/api-clients',
    summary: 'Create an API client. Its token is shown only in this answer.',
    permission: 'clients.manage',
    creates: true,
  },
  input: { name: text(80), role: creditUnionRole },
  output: apiClient.extend({ token: z.string() }),
});

export const listApiClients = command('bureau.listApiClients', {
  route: { at: 'GET ~/api-clients', summary: 'List API clients', permission: 'clients.manage' },
  input: paging,
  output: page(apiClient),
});

export const revokeApiClient = command('bureau.revokeApiClient', {
  route: {
    at: 'DELETE ~/api-clients/{id}',
    summary: "Revoke an API client's token",
    permission: 'clients.manage',
    refusals: ['not_found'],
  },
  input: { id },
  output: apiClient,
});
