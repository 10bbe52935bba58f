import { existsSync } from 'node:fs';
import { mkdir, readFile, realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import {
  newSecrets,
  readSecrets,
  vaultOn,
  writePrivateFile,
  type Secrets,
} from '../secrets/secrets.ts';
import type { Vault } from '../secrets/vault.ts';
import type { Logger } from '../telemetry/log.ts';
import { isLocked, lock } from './folder-lock.ts';
import { startPostgres } from './postgres-server.ts';
import { startRedis } from './redis-server.ts';

/** The servers and secrets of an Estes that runs on one machine. */
export interface DataFolder {
  readonly path: string;
  readonly secrets: Secrets;
  readonly vault: Vault;
  readonly postgresUrl: string;
  readonly redisUrl: string;
  close(): Promise<void>;
}

async function secretsIn(folder: string): Promise<Secrets> {
  const path = join(folder, 'secrets.json');
  if (existsSync(path)) return readSecrets(path);
  if (existsSync(join(folder, 'postgres'))) {
    throw new Error(`${path} is missing, and the data cannot be read without it. Restore it.`);
  }
  const secrets = newSecrets();
  await writePrivateFile(path, secrets);
  return secrets;
}

/** Makes the folder if it is new, and starts its PostgreSQL and Redis. */
export async function openDataFolder(folder: string, log: Logger): Promise<DataFolder> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const path = await realpath(folder);
  const held = await lock(path);
  if (!held)
    throw new Error(`Estes is already running on ${path}. Stop it, or choose another --data.`);
  const servers: { stop(): Promise<void> }[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(servers.map((server) => server.stop()));
    await rm(join(path, 'servers.json'), { force: true });
    held.close();
  };
  try {
    for (const stale of ['connection.json', 'servers.json'])
      await rm(join(path, stale), { force: true });
    const secrets = await secretsIn(path);
    const vault = vaultOn(join(path, 'secrets.json'));
    const redis = await startRedis(path, { password: vault.digest('server', 'redis'), log });
    servers.push(redis.server);
    const password = vault.digest('server', 'postgres');
    const postgres = await startPostgres(join(path, 'postgres'), { password, log });
    servers.push(postgres.server);
    const urls = { postgresUrl: postgres.url, redisUrl: redis.url };
    await writePrivateFile(join(path, 'servers.json'), urls);
    return { path, secrets, vault, ...urls, close };
  } catch (error) {
    await close();
    throw error;
  }
}

const serverUrls = z.object({ postgresUrl: z.string(), redisUrl: z.string() });

/** The servers of the Estes that is running on the folder, if one is. */
export async function runningServers(
  folder: string,
): Promise<z.output<typeof serverUrls> | undefined> {
  if (!(await isLocked(await realpath(folder)))) return undefined;
  const text = await readFile(join(folder, 'servers.json'), 'utf8').catch(() => {
    throw new Error(`Estes is starting or stopping on ${folder}. Try again.`);
  });
  return serverUrls.parse(JSON.parse(text));
}
