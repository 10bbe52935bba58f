import { spawnSync } from 'node:child_process';
import {
  chownSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import type { Logger } from '../telemetry/log.ts';
import { ChildServer, freePort, type ServerPlan } from './child.ts';
import { postgresAccount, postgresBinaries, type Account } from './postgres-binaries.ts';

const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  max_connections: 300,
  shared_buffers: '512MB',
  max_wal_size: '4GB',
  // An archive that has stopped taking the log is given up before it fills the disk.
  max_slot_wal_keep_size: '16GB',
  // The default would log the rows and values of a failed statement.
  log_error_verbosity: 'terse',
  log_min_error_statement: 'panic',
};

export interface PostgresOptions {
  readonly password: string;
  readonly log: Logger;
  /** Over the usual ones. */
  readonly settings?: Readonly<Record<string, string>>;
  readonly patience?: ServerPlan['patience'];
}

/** A borrowed account may be unable to walk the path to its own folder, but can be started in it. */
function inFolder(
  folder: string,
  account: Account | undefined,
): { path: string; options: { cwd: string; env: NodeJS.ProcessEnv } & Partial<Account> } {
  const path = account && process.platform === 'linux' ? '/proc/self/cwd' : folder;
  return {
    path,
    options: { cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' }, ...account },
  };
}

/** Builds the cluster under another name, so that an interrupted first start leaves none. */
function initialize(
  folder: string,
  binaries: string,
  { password, settings }: PostgresOptions,
  account?: Account,
): void {
  const draft = `${folder}.new`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { mode: 0o700 });
  if (account) chownSync(draft, account.uid, account.gid);
  const { path, options } = inFolder(draft, account);
  const run = (program: string, flags: string[], input?: string): void => {
    const ran = spawnSync(join(binaries, program), flags, { ...options, input, encoding: 'utf8' });
    if (ran.status !== 0) throw new Error(`${program} failed: ${ran.error?.message ?? ran.stderr}`);
  };
  const locale = ['--encoding=UTF8', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'];
  const sync = settings?.fsync === 'off' ? ['--no-sync'] : [];
  run('initdb', [
    '-D',
    path,
    '--username=estes',
    '--no-locale',
    ...locale,
    '--auth=trust',
    ...sync,
  ]);
  const prepare = `alter role estes password ${pg.escapeLiteral(password)}\ncreate database estes\n`;
  run('postgres', ['--single', '-D', path, '-c', 'exit_on_error=on', 'postgres'], prepare);
  writeFileSync(join(draft, 'pg_hba.conf'), 'host all all 127.0.0.1/32 scram-sha-256\n');
  renameSync(draft, folder);
}

/** PostgreSQL takes its lock file for live if any process has that id, even a dead one. */
function clearStaleLock(folder: string): void {
  const lock = join(folder, 'postmaster.pid');
  if (process.platform !== 'linux' || !existsSync(lock)) return;
  try {
    const status = readFileSync(`/proc/${parseInt(readFileSync(lock, 'utf8'))}/stat`, 'utf8');
    if (/^\d+ \(postgres\) [^Z]/.test(status)) return;
  } catch {
    // There is no such process.
  }
  rmSync(lock, { force: true });
}

/** Starts PostgreSQL on loopback with its data in `folder`, and gives its owner's URL. */
export async function startPostgres(
  folder: string,
  wanted: PostgresOptions,
): Promise<{ url: string; server: ChildServer }> {
  const { password, log, patience } = wanted;
  const account = postgresAccount();
  const binaries = postgresBinaries(account);
  if (!existsSync(folder)) initialize(folder, binaries, wanted, account);

  const port = await freePort();
  const url = `postgres://estes:${password}@127.0.0.1:${port}/estes`;
  const { path, options } = inFolder(folder, account);
  const settings = Object.entries({ ...SETTINGS, ...wanted.settings, port }).map(
    ([key, to]) => `--${key}=${to}`,
  );
  const server = new ChildServer(
    {
      name: 'PostgreSQL',
      command: [join(binaries, 'postgres'), '-D', path, ...settings],
      options,
      patience,
      stopSignal: 'INT',
      logPath: `${folder}.log`,
      beforeStart: () => clearStaleLock(folder),
      async probe() {
        const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 2000 });
        await client.on('error', () => undefined).connect();
        await client.end();
      },
    },
    log,
  );
  await server.start();
  return { url, server };
}
