import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  countByKey,
  KEY_REFRESH_MS,
  keyId,
  newSecrets,
  randomKey,
  readSecrets,
  reseal,
  writePrivateFile,
} from '@estes/infra';
import {
  findInstallation,
  reach,
  type Reached,
  type Whereabouts,
} from '../operator/installation.ts';
import { table, type Column } from './table.ts';

export interface KeyOptions extends Whereabouts {
  readonly to?: string;
  readonly json?: true;
}

interface KeyUse {
  readonly id: string;
  readonly use: 'encrypts' | 'decrypts' | 'missing';
  readonly values: number;
}

const KEYS: Column<KeyUse>[] = [
  { title: 'Key', cell: ({ id }) => id },
  { title: 'Use', cell: ({ use }) => use },
  { title: 'Stored values', align: 'right', cell: ({ values }) => values.toLocaleString('en-US') },
];

async function printKeys({ servers, vault }: Reached, { json }: KeyOptions): Promise<void> {
  const counts = await Promise.all([...servers.values()].map(countByKey));
  const known = vault.keyIds;
  const ids = new Set([...known, ...counts.flatMap((count) => [...count.keys()])]);
  const keys = [...ids].map((id, at): KeyUse => {
    const values = counts.reduce((sum, count) => sum + (count.get(id) ?? 0), 0);
    return { id, use: at === 0 ? 'encrypts' : at < known.length ? 'decrypts' : 'missing', values };
  });
  console.log(json ? JSON.stringify({ keys }, null, 2) : table(KEYS, keys));
  if (keys.length > known.length) process.exitCode = 1;
}

/** It goes last, where it only decrypts, so that it can reach every process before it is used. */
async function appendKey(file: string): Promise<string> {
  const secrets = await readSecrets(file);
  const key = randomKey();
  await writePrivateFile(file, { ...secrets, encryptionKeys: [...secrets.encryptionKeys, key] });
  return keyId(key);
}

async function putFirst(file: string, id: string): Promise<void> {
  const secrets = await readSecrets(file);
  const [first] = secrets.encryptionKeys;
  const chosen = secrets.encryptionKeys.find((key) => keyId(key) === id);
  if (chosen === undefined) throw new Error(`${file} has no key ${id}. See estes keys list.`);
  if (chosen === first) return;
  const others = secrets.encryptionKeys.filter((key) => key !== chosen);
  await writePrivateFile(file, { ...secrets, encryptionKeys: [chosen, ...others] });
  // By then whoever reads this file has stopped writing under the old key.
  await sleep(2 * KEY_REFRESH_MS);
}

export async function createSecrets(file: string): Promise<void> {
  const text = `${JSON.stringify(newSecrets(), null, 2)}\n`;
  await writeFile(file, text, { flag: 'wx', mode: 0o600, flush: true }).catch((cause: unknown) => {
    if ((cause as { code?: string }).code !== 'EEXIST') throw cause;
    throw new Error(`${file} exists, and data may depend on its keys. Name a new file.`, { cause });
  });
  console.log(`Wrote ${file}. Keep a copy apart from the backups: they cannot be read without it.`);
}

export async function listKeys(options: KeyOptions): Promise<void> {
  await reach(await findInstallation(options), 'start', (reached) => printKeys(reached, options));
}

export async function addKey(options: KeyOptions): Promise<void> {
  const { secretsFile } = await findInstallation(options);
  const id = await appendKey(secretsFile);
  const next = `Once every process has the file, run: estes keys rotate --to ${id}`;
  console.log(
    options.json ? JSON.stringify({ id }) : `Added the key ${id} to ${secretsFile}.\n${next}`,
  );
}

export async function rotateKeys(options: KeyOptions): Promise<void> {
  const installation = await findInstallation(options);
  const { dataFolder, secretsFile, vault } = installation;
  if (dataFolder === undefined && options.to === undefined) {
    throw new Error(
      'Every process of a cluster needs a key before any uses it. Begin with estes keys add.',
    );
  }
  await reach(installation, 'start', async (reached) => {
    await putFirst(secretsFile, options.to ?? (await appendKey(secretsFile)));
    for (const [server, url] of reached.servers) {
      await reseal(url, vault, (column) => console.error(`  ${server}: encrypting ${column}`));
    }
    await printKeys(reached, options);
  });
  console.error(
    `Copy ${secretsFile} to its safe place: backups made from now on need the new key.`,
  );
}
