import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { required } from '../cluster/settings.ts';
import { writeWhole } from '../work/whole-file.ts';
import { Vault } from './vault.ts';

const key = z.base64().length(44, 'must be 32 bytes in base64');
const token = z.string().min(32);

const secrets = z.object({
  encryptionKeys: z.array(key).min(1),
  hashKey: key,
  administratorToken: token,
});
export type Secrets = z.output<typeof secrets>;

export const randomToken = (): string => randomBytes(32).toString('base64url');
export const randomKey = (): string => randomBytes(32).toString('base64');

export function newSecrets(): Secrets {
  return {
    encryptionKeys: [randomKey()],
    hashKey: randomKey(),
    administratorToken: `estes_${randomToken()}`,
  };
}

/** Where a cluster keeps its secrets. */
export const secretsFile = (env: NodeJS.ProcessEnv): string =>
  required(env, 'ESTES_SECRETS_FILE', '/run/secrets/estes.json');

function parseSecrets(path: string, text: string): Secrets {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    // The parser's own message would quote the file.
    throw new Error(`${path} is not JSON.`);
  }
  const read = secrets.safeParse(parsed);
  if (!read.success) throw new Error(`${path} is not valid:\n${z.prettifyError(read.error)}`);
  return read.data;
}

export async function readSecrets(path: string): Promise<Secrets> {
  return parseSecrets(path, await readFile(path, 'utf8'));
}

/** A vault that follows the file's encryption keys, so that a rotation needs no restart. */
export function vaultOn(path: string): Vault {
  const read = (): Secrets => parseSecrets(path, readFileSync(path, 'utf8'));
  return new Vault(read(), read);
}

/** Writes JSON that only its owner can read, durably and all at once. */
export function writePrivateFile(path: string, value: object): Promise<void> {
  return writeWhole(path, `${JSON.stringify(value, null, 2)}\n`);
}
