import { randomBytes } from 'node:crypto';
import { open, readFile, rename } from 'node:fs/promises';
import { z } from 'zod';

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

export async function readSecrets(path: string): Promise<Secrets> {
  const text = await readFile(path, 'utf8');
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

/** Writes JSON that only its owner can read, durably and all at once. */
export async function writePrivateFile(path: string, value: object): Promise<void> {
  const draft = `${path}.new`;
  const file = await open(draft, 'w', 0o600);
  try {
    await file.writeFile(`${JSON.stringify(value, null, 2)}\n`);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(draft, path);
}
