import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { SERVICES } from '@estes/contracts';
import { Host, migrate, openDataFolder, startTelemetry, writePrivateFile } from '@estes/infra';
import { startHttp } from './http/server.ts';
import { loadServices } from './services.ts';

/** How to reach a running Estes. The token is the bureau administrator's. */
export interface Connection {
  readonly url: string;
  readonly isoPort: number;
  readonly token: string;
}

export interface EmbeddedOptions {
  readonly data: string;
  readonly host: string;
  readonly port: number;
  readonly isoPort: number;
  readonly exchange?: string;
  /** Runs once Estes answers, and before `connection.json` says that it is ready. */
  readonly prepare?: (connection: Connection, folder: string) => Promise<void>;
}

export interface Embedded {
  readonly connection: Connection;
  readonly connectionFile: string;
  stop(): Promise<void>;
}

function urlOf(host: string, port: number): string {
  if (host === '0.0.0.0' || host === '::') return `http://127.0.0.1:${port}`;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Runs every service in this process, with PostgreSQL and Redis as its children. */
export async function startEmbedded(options: EmbeddedOptions): Promise<Embedded> {
  const stops: (() => Promise<void>)[] = [];
  async function stop(): Promise<void> {
    for (let last; (last = stops.pop());) await last();
  }

  try {
    const telemetry = await startTelemetry('estes');
    stops.push(() => telemetry.shutdown());
    const folder = await openDataFolder(options.data, telemetry.log);
    stops.push(() => folder.close());

    const { vault, secrets } = folder;
    const services = await loadServices(SERVICES, { ...secrets, ...options });
    await migrate({ ownerUrl: folder.postgresUrl, home: true }, services, vault);
    const postgres = new Map([['main', folder.postgresUrl]]);
    const host = new Host(services, { ...folder, postgres, telemetry });
    stops.push(() => host.stop());
    await host.start();
    const backend = { call: host.call, vault, telemetry, isReady: () => host.isReady() };
    const http = await startHttp(backend, options);
    stops.push(() => http.close());

    const connection = {
      url: urlOf(options.host, http.port),
      isoPort: host.portOf('cards') ?? options.isoPort,
      token: secrets.administratorToken,
    };
    await options.prepare?.(connection, folder.path);
    const connectionFile = join(folder.path, 'connection.json');
    await writePrivateFile(connectionFile, connection);
    stops.push(() => rm(connectionFile, { force: true }));
    return { connection, connectionFile, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
