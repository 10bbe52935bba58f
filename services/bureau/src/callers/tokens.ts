import { randomToken, type Vault } from '@estes/infra';

export type TokenKind = 'client' | 'session';

/** A token names its credit union, so that it can be looked up under row-level security. */
export const newToken = (kind: TokenKind, creditUnionId: string): string =>
  `estes_${kind === 'session' ? 'session_' : ''}${creditUnionId}.${randomToken()}`;

export function readToken(token: string): { kind: TokenKind; home: string } | undefined {
  const [, session, home] = /^estes_(session_)?([a-z0-9-]{1,40})\.[\w-]{43}$/.exec(token) ?? [];
  return home === undefined ? undefined : { kind: session ? 'session' : 'client', home };
}

/** A token has 256 random bits, so a fast keyed hash is enough. */
export const digestOf = (token: string, vault: Vault): string => vault.digest('token', token);
