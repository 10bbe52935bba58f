import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, realpath, rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { newSecrets, readSecrets, writePrivateFile, type Secrets } from '../secrets/secrets.ts';
import { Vault } from '../secrets/vault.ts';
import type { Logger } from '../telemetry/log.ts';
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

/** A socket makes a better lock than a file: it goes when its process does, however that ends. */
async function lock(path: string): Promise<Server> {
  const name = `estes-${createHash('sha256').update(path).digest('hex').slice(0, 24)}`;
  const address = process.platform === 'linux' ? `\0${name}` : join(tmpdir(), name);
  const taken = new Error(
    `Estes is already running on ${path}. Stop it, or choose another --data.`,
  );
  await new Promise<void>((resolve, reject) => {
    const probe = connect(address, () => {
      probe.destroy();
      reject(taken);
    }).once('error', () => resolve());
  });
  if (process.platform !== 'linux') await rm(address, { force: true });
  return new Promise((resolve, reject) => {
    const server = createServer((socket) => socket.destroy()).once('error', () => reject(taken));
    server.listen(address, () => resolve(server.unref()));
  });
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
  const servers: { stop(): Promise<void> }[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(servers.map((server) => server.stop()));
    await rm(join(path, 'servers.json'), { force: true });
    held.close();
  };
  try {
    await rm(join(path, 'connection.json'), { force: true });
    const secrets = await secretsIn(path);
    const vault = new Vault(secrets);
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
