import {
  BUREAU,
  bureau,
  Refusal,
  systemContext,
  type Context,
  type Idempotency,
  type MemberNumber,
} from '@estes/contracts';
import type { Call, Vault } from '@estes/infra';
import type { FastifyRequest } from 'fastify';
import type { Endpoint } from './routes.ts';

export type Caller = Context & { readonly hiddenMembers?: readonly MemberNumber[] | undefined };

/** Finds who is asking, and refuses unless they may. Nothing of the body has been read yet. */
export async function identify(
  { route: { permission } }: Endpoint,
  request: FastifyRequest,
  call: Call,
): Promise<Caller> {
  const { creditUnionId: named } = request.params as { creditUnionId?: string };
  // A malformed id, the bureau's own included, is looked up as one that no credit union can have.
  const creditUnionId =
    named === undefined ? BUREAU : (bureau.creditUnionId.safeParse(named).data ?? '-');
  if (permission === 'anyone') {
    return { creditUnionId, actor: 'anonymous', channel: 'staff', permissions: [] };
  }

  const token = /^Bearer +(\S{1,200})$/i.exec(request.headers.authorization ?? '')?.[1];
  if (!token) throw new Refusal('unauthenticated', 'Send the header Authorization: Bearer TOKEN.');
  const { role, ...caller } = await call(
    bureau.authenticate,
    { token },
    systemContext(creditUnionId),
  );
  if (permission === 'any_employee') {
    if (!caller.employee)
      throw new Refusal('forbidden', 'This is for an employee who has signed in.');
  } else if (!caller.permissions.includes(permission)) {
    throw new Refusal('forbidden', `The ${role} role lacks the permission ${permission}.`);
  }
  return { creditUnionId, ...caller };
}

const asText = (_: string, value: unknown): unknown =>
  typeof value === 'bigint' ? String(value) : value;

/**
 * Of the checked input, so "20" and "20.00" are one request. An upload's content has not been
 * read yet: its handler adds that.
 */
export function fingerprintOf({ command }: Endpoint, input: object, vault: Vault): string {
  return vault.digestId('request', command.name, JSON.stringify(input, asText));
}

export function idempotencyOf(
  endpoint: Endpoint,
  request: FastifyRequest,
  { context, input, vault }: { context: Context; input: object; vault: Vault },
): Idempotency | undefined {
  const { route, method } = endpoint;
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
    fingerprint: fingerprintOf(endpoint, input, vault),
  };
}
