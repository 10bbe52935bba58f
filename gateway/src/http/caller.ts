import {
  BUREAU,
  bureau,
  permits,
  Refusal,
  systemContext,
  type Channel,
  type Context,
  type Idempotency,
  type Role,
} from '@estes/contracts';
import type { Call, Vault } from '@estes/infra';
import type { FastifyRequest } from 'fastify';
import type { Endpoint } from './routes.ts';

const CHANNELS: Partial<Record<Role, Channel>> = { channel: 'self_service', processor: 'card' };

/** Finds who is asking, and refuses unless they may. Nothing of the body has been read yet. */
export async function identify(
  { route }: Endpoint,
  request: FastifyRequest,
  call: Call,
): Promise<Context> {
  const token = /^Bearer +(\S{1,200})$/i.exec(request.headers.authorization ?? '')?.[1];
  if (!token) throw new Refusal('unauthenticated', 'Send the header Authorization: Bearer TOKEN.');
  const { creditUnionId: named } = request.params as { creditUnionId?: string };
  // A malformed id, the bureau's own included, is looked up as one that no credit union can have.
  const creditUnionId =
    named === undefined ? BUREAU : (bureau.creditUnionId.safeParse(named).data ?? '-');

  const { clientId, role } = await call(
    bureau.authenticate,
    { token },
    systemContext(creditUnionId),
  );
  if (!permits(role, route.permission)) {
    throw new Refusal('forbidden', `The ${role} role lacks the permission ${route.permission}.`);
  }
  return { creditUnionId, actor: `client:${clientId}`, channel: CHANNELS[role] ?? 'staff' };
}

const asText = (_: string, value: unknown): unknown =>
  typeof value === 'bigint' ? String(value) : value;

/**
 * The fingerprint is of the checked input, so "20" and "20.00" are one request. An upload's
 * content has not been read yet: its handler adds that.
 */
export function idempotencyOf(
  { command, route, method }: Endpoint,
  request: FastifyRequest,
  { context, input, vault }: { context: Context; input: object; vault: Vault },
): Idempotency | undefined {
  const key = request.headers['idempotency-key'];
  if (!key && route.movesMoney) {
    const detail = 'Send an Idempotency-Key header, and the same one if you send this again.';
    throw new Refusal('idempotency_key_required', detail);
  }
  if (!key || method === 'GET') return undefined;
  if (key.length > 255) {
    throw new Refusal('invalid_request', 'Idempotency-Key: must be at most 255 characters.');
  }
  return {
    key: vault.digestId('key', context.creditUnionId, context.actor, String(key)),
    fingerprint: vault.digestId('request', command.name, JSON.stringify(input, asText)),
  };
}
