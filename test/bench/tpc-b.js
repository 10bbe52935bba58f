import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import pg from 'pg';

const SCALE = 32;
const CLIENTS = [8, 16, 32];

async function pgbench(url, ...flags) {
  const { hostname, port, username, password } = new URL(url);
  const env = { ...process.env, PGHOST: hostname, PGPORT: port, PGUSER: username };
  const { stdout } = await promisify(execFile)('pgbench', [...flags.map(String), 'tpc_b'], {
    env: { ...env, PGPASSWORD: password },
  }).catch((error) => {
    throw error.code === 'ENOENT' ? new Error('The benchmark needs pgbench on the PATH.') : error;
  });
  return stdout;
}

async function query(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(text).finally(() => client.end());
}

/** So that neither side pays for flushing what the other wrote. */
export const settle = (url) => query(url, 'checkpoint');

export async function describeServer(url) {
  const names = ['server_version', 'fsync', 'synchronous_commit'];
  const settings = names.map((name) => `current_setting('${name}') as ${name}`);
  return (await query(url, `select ${settings.join()}`)).rows[0];
}

/** The peer at its best: prepared statements, and whichever number of clients suits it. */
export async function prepareTpcB(url) {
  await query(url, 'create database tpc_b');
  await pgbench(url, '--initialize', '--scale', SCALE, '--quiet');
  const rateWith = async (clients, seconds) => {
    const flags = ['--protocol=prepared', '--client', clients, '--jobs', 2, '--time', seconds];
    return Number(/^tps = ([\d.]+)/m.exec(await pgbench(url, ...flags))[1]);
  };
  let best = { rate: 0 };
  for (const clients of CLIENTS) {
    const rate = await rateWith(clients, 3);
    if (rate > best.rate) best = { rate, clients };
  }
  return { clients: best.clients, scale: SCALE, run: (seconds) => rateWith(best.clients, seconds) };
}
