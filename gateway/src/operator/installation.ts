import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SERVICES } from '@estes/contracts';
import {
  migrate,
  openDataFolder,
  postgresServers,
  readSecrets,
  runningServers,
  secretsFile,
  startTelemetry,
  vaultOn,
  type LocalServer,
  type Reading,
  type Servers,
  type Service,
  type Telemetry,
  type Vault,
} from '@estes/infra';
import { loadServices } from '../services.ts';

export interface Whereabouts {
  readonly data?: string;
  readonly backups?: string;
}

/** The Estes that an operator's command works on, whether or not it is running. */
export interface Installation {
  /** A cluster has none. */
  readonly dataFolder: string | undefined;
  readonly secretsFile: string;
  readonly vault: Vault;
  /** Loaded when asked for, since most commands need none. */
  readonly services: () => Promise<Service[]>;
  readonly telemetry: Telemetry;
  /** The folder of backups. */
  readonly backups: () => string;
}

/** An installation, with its stores reached as their owner. */
export interface Reached extends Installation {
  readonly servers: Servers;
  readonly redisUrl: string | undefined;
  readonly local: LocalServer | undefined;
}

/** `--data` names an embedded Estes. Without it, ESTES_POSTGRES names a cluster. */
export async function findInstallation(options: Whereabouts): Promise<Installation> {
  const { env } = process;
  const dataFolder =
    options.data ?? (env.ESTES_POSTGRES ? undefined : (env.ESTES_DATA ?? '.estes'));
  const file = dataFolder === undefined ? secretsFile(env) : join(dataFolder, 'secrets.json');
  if (dataFolder !== undefined && !existsSync(file)) {
    const advice =
      'Name its folder with --data. To rebuild a lost one, put its secrets.json there.';
    throw new Error(`There is no Estes in ${dataFolder}. ${advice}`);
  }
  return {
    dataFolder,
    secretsFile: file,
    services: async () => loadServices(SERVICES, { ...(await readSecrets(file)), isoPort: 0 }),
    vault: vaultOn(file),
    telemetry: await startTelemetry('estes-operator'),
    backups() {
      if (options.backups !== undefined) return resolve(options.backups);
      if (dataFolder !== undefined) return resolve(dataFolder, 'backups');
      throw new Error('Name the folder of backups, with --backups or ESTES_BACKUPS.');
    },
  };
}

/**
 * A stopped embedded Estes has its servers started for the length of the work, and if the work
 * needs it, migrated. What runs unattended passes `refuse`, so that it never keeps Estes from starting.
 */
export async function reach<T>(
  installation: Installation,
  ifStopped: 'start' | 'migrate' | 'refuse',
  work: (reached: Reached) => Promise<T>,
): Promise<T> {
  const { dataFolder, services, vault, telemetry } = installation;
  if (dataFolder === undefined) {
    const [servers, redisUrl] = [postgresServers(process.env), process.env.ESTES_REDIS_URL];
    return work({ ...installation, servers, redisUrl, local: undefined });
  }
  const workOn = ({
    postgresUrl,
    redisUrl,
  }: {
    postgresUrl: string;
    redisUrl: string;
  }): Promise<T> =>
    work({
      ...{ ...installation, redisUrl, servers: new Map([['main', postgresUrl]]) },
      local: { ownerUrl: postgresUrl, folder: join(dataFolder, 'postgres') },
    });

  const running = await runningServers(dataFolder);
  if (running) return workOn(running);
  if (ifStopped === 'refuse') throw new Error(`Estes is not running on ${dataFolder}.`);
  const folder = await openDataFolder(dataFolder, telemetry.log);
  try {
    if (ifStopped === 'migrate')
      await migrate({ ownerUrl: folder.postgresUrl, home: true }, await services(), vault);
    return await workOn(folder);
  } finally {
    await folder.close();
  }
}

export async function readingOf({ vault, services }: Installation): Promise<Reading> {
  return { vault, schemas: await services() };
}
