import { randomToken, type Vault } from '@estes/infra';

/** A token names its credit union, so that it can be looked up under row-level security. */
export const newToken = (creditUnionId: string): string =>
  `estes_${creditUnionId}.${randomToken()}`;

export const homeOf = (token: string): string | undefined =>
  /^estes_([a-z0-9-]{1,40})\.[\w-]{43}$/.exec(token)?.[1];

/** A token has 256 random bits, so a fast keyed hash is enough. */
export const digestOf = (token: string, vault: Vault): string => vault.digest('token', token);
