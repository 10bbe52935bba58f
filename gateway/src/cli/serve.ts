import { SERVICES } from '@estes/contracts';
import {
  clusterSettings,
  Host,
  migrate,
  postgresServers,
  readSecrets,
  required,
  secretsFile,
  startTelemetry,
  Vault,
  vaultOn,
  type Secrets,
} from '@estes/infra';
import { loadServices } from '../services.ts';
import { untilSignalled } from './signals.ts';

export interface ServeOptions {
  readonly host: string;
  readonly port: number;
  readonly peerPort: number;
  readonly isoHost: string;
  readonly isoPort: number;
  readonly exchange?: string;
}

const PROCESSES = ['gateway', ...SERVICES];

const clusterSecrets = (): Promise<Secrets> => readSecrets(secretsFile(process.env));

/** Runs the named services against PostgreSQL, Redis and Kafka that somebody else runs. */
export async function serve(names: string[], options: ServeOptions): Promise<void> {
  const unknown = names.find((name) => name !== 'all' && !PROCESSES.includes(name));
  if (unknown)
    throw new Error(`${unknown} is not a service. Name all, or some of ${PROCESSES.join(', ')}.`);
  const hosted = names.includes('all') ? PROCESSES : names;
  const own = SERVICES.filter((service) => hosted.includes(service));
  const signalled = untilSignalled();

  const { env } = process;
  const secrets = await clusterSecrets();
  const vault = vaultOn(secretsFile(env));
  const surroundings = {
    vault,
    cluster: clusterSettings(env, {
      hosted,
      address: { host: options.host, port: options.peerPort },
    }),
    // The gateway alone keeps nothing.
    postgres: own.length > 0 ? postgresServers(env) : new Map<string, string>(),
    redisUrl:
      own.length > 0 ? required(env, 'ESTES_REDIS_URL', 'redis://cache.example:6379') : undefined,
    telemetry: await startTelemetry(['estes', ...names].join('-')),
  };
  const host = new Host(await loadServices(own, { ...secrets, ...options }), surroundings);
  let http;
  try {
    await host.start();
    if (hosted.includes('gateway')) {
      const { startHttp } = await import('../http/server.ts');
      http = await startHttp(
        { ...surroundings, call: host.call, isReady: () => host.isReady() },
        options,
      );
    }
    const ports = {
      peerPort: host.portOf('peers'),
      port: http?.port,
      isoPort: host.portOf('cards'),
    };
    console.log(`Estes is serving ${names.join(', ')}: ${JSON.stringify(ports)}`);
    await signalled;
  } finally {
    await http?.close();
    await host.stop();
    await surroundings.telemetry.shutdown();
  }
}

/** Here, and only here, the URLs of ESTES_POSTGRES must sign in as the databases' owner. */
export async function migrateCluster(): Promise<void> {
  const secrets = await clusterSecrets();
  const services = await loadServices(SERVICES, { ...secrets, isoPort: 0 });
  for (const [at, [name, ownerUrl]] of [...postgresServers(process.env)].entries()) {
    const applied = await migrate({ ownerUrl, home: at === 0 }, services, new Vault(secrets)).catch(
      (cause: unknown) => {
        throw new Error(`PostgreSQL ${name} was not migrated: ${String(cause)}`, { cause });
      },
    );
    console.log(`${name}: ${applied.length > 0 ? `applied ${applied.join(', ')}` : 'up to date'}`);
  }
}
