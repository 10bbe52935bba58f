import { id, Refusal, text } from '@estes/contracts';
import type { FastifyRequest } from 'fastify';
import type { z } from 'zod';

/** Estes's own request headers, all optional. */
export const HEADERS = {
  'Estes-Reason': text(80).describe('Why, for the audit trail'),
  'Estes-Note': text(500).describe('Anything more, for the audit trail'),
  'Estes-Override': id.describe('The `overrideId` that a supervisor has approved'),
} satisfies Record<string, z.ZodType<string>>;

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Node reads a header as Latin-1, which is what a browser sends. Most else sends UTF-8. */
function decoded(latin1: string): string {
  try {
    return utf8.decode(Buffer.from(latin1, 'latin1'));
  } catch {
    return latin1;
  }
}

export function readHeader(
  request: FastifyRequest,
  name: keyof typeof HEADERS,
): string | undefined {
  const sent = request.headers[name.toLowerCase()];
  if (!sent) return undefined;
  const read = HEADERS[name].safeParse(decoded(String(sent)));
  if (read.success) return read.data;
  const message = read.error.issues[0]?.message ?? 'is malformed';
  throw new Refusal('invalid_request', `${name}: ${message}.`, [{ field: name, message }]);
}
