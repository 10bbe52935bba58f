import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { SERVICES } from '../../../contracts/dist/index.js';
import { startPostgres } from '../../../infra/dist/embedded/postgres-server.js';
import { startRedis } from '../../../infra/dist/embedded/redis-server.js';
import { newSecrets, randomToken } from '../../../infra/dist/secrets/secrets.js';
import { ESTES } from '../../support/instance.js';
import { startKafka } from './kafka.js';

const log = { warn() {}, error: console.error };

/** Below the ephemeral range, so that no outgoing connection takes it while its owner is dead. */
const claimed = new Set();
async function steadyPort() {
  for (;;) {
    const port = 20_000 + Math.floor(Math.random() * 12_000);
    const server = createServer().listen(port, '127.0.0.1');
    const free = await once(server, 'listening').catch(() => false);
    server.close();
    if (free && !claimed.has(port)) return claimed.add(port) && port;
  }
}

/** One `estes serve`, which keeps its ports when it is started again. */
class ServiceProcess {
  output = '';

  constructor(names, ports, env) {
    Object.assign(this, { names, ports, env });
  }

  get pid() {
    return this.child.pid;
  }

  async start() {
    const { port, peerPort, isoPort } = this.ports;
    const flags = ['--port', port, '--peer-port', peerPort, '--iso-port', isoPort].map(String);
    const child = spawn(process.execPath, [ESTES, 'serve', ...this.names, ...flags], {
      env: this.env,
    });
    this.child = child;
    this.exited = once(child, 'exit');
    const from = this.output.length;
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (this.output += text));
    while (!this.output.includes('Estes is serving', from)) {
      if (child.exitCode !== null) throw new Error(`${this.names} did not start:\n${this.output}`);
      await sleep(25);
    }
  }

  /** Gives its exit code. */
  async end(signal) {
    this.child?.kill(signal);
    return (await this.exited)?.[0];
  }

  kill = () => this.end('SIGKILL');
  pause = () => this.child.kill('SIGSTOP');
  resume = () => this.child.kill('SIGCONT');
  metrics = async () => (await fetch(`http://127.0.0.1:${this.ports.peerPort}/metrics`)).text();
}

const controls = ({ url, server }) => ({
  url,
  pid: () => server.pid,
  start: () => server.start(),
  kill: () => server.stop('SIGKILL'),
  discard: () => server.stop(),
});

/** Runs them together, and fails only once all have ended, so that what they started is known. */
async function allEnded(tasks) {
  const outcomes = await Promise.allSettled(tasks.map((task) => task()));
  const failure = outcomes.find(({ status }) => status === 'rejected');
  if (failure) throw failure.reason;
}

const EVERY_NAME = ['gateway', ...SERVICES];

/** What each process serves, and where. */
async function planProcesses(apart, replicas) {
  const alone = process.env.ESTES_TEST_LONG ? EVERY_NAME : apart;
  const others = EVERY_NAME.filter((name) => !alone.includes(name));
  const groups = alone.flatMap((name) => Array(replicas[name] ?? 1).fill([name]));
  const plan = [];
  for (const names of others.length > 0 ? [...groups, others] : groups) {
    const [port, peerPort, isoPort] = [await steadyPort(), await steadyPort(), await steadyPort()];
    plan.push({ names, ports: { port, peerPort, isoPort } });
  }
  return plan;
}

/**
 * Services in processes of their own, with real PostgreSQL, Redis and Kafka, all on loopback.
 * `apart` names those that a test strikes or watches, and the others then share one process,
 * unless the run is long. `replicas` is as in `{deposits: 2}`, and `servers` names the PostgreSQL
 * servers.
 */
export async function startCluster(options = {}) {
  const { apart = EVERY_NAME, replicas = {}, servers = ['main'], env: extra = {} } = options;
  const folder = mkdtempSync(join(tmpdir(), 'estes-cluster-'));
  const cluster = { folder, postgres: {}, services: {} };
  const processes = () => [...new Set(Object.values(cluster.services).flat())];
  cluster.output = () =>
    processes()
      .map(({ output }) => output)
      .join('');
  cluster.discard = async () => {
    await Promise.all(processes().map((each) => each.kill()));
    const stores = [cluster.kafka, cluster.redis, ...Object.values(cluster.postgres)];
    await Promise.all(stores.map((store) => store?.discard()));
    rmSync(folder, { recursive: true, force: true, maxRetries: 20 });
  };

  try {
    const secrets = newSecrets();
    writeFileSync(join(folder, 'secrets.json'), JSON.stringify(secrets), { mode: 0o600 });
    const password = randomToken();
    await allEnded([
      async () => (cluster.kafka = await startKafka(folder, log)),
      async () => {
        cluster.redis = controls(await startRedis(folder, { password, log }));
        for (const name of servers) {
          const started = await startPostgres(join(folder, name), { password, log });
          cluster.postgres[name] = controls(started);
        }
      },
    ]);
    const listed = (urlOf) =>
      servers.map((name) => `${name}=${urlOf(cluster.postgres[name].url)}`).join();

    const plan = await planProcesses(apart, replicas);
    const peers = plan.flatMap(({ names, ports }) =>
      names
        .filter((name) => name !== 'gateway')
        .map((name) => `${name}=http://127.0.0.1:${ports.peerPort}`),
    );
    const env = {
      ...process.env,
      ESTES_SECRETS_FILE: join(folder, 'secrets.json'),
      // Services are not given the owner's password.
      ESTES_POSTGRES: listed((url) => url.replace(/\/\/.*@/, '//')),
      ESTES_REDIS_URL: cluster.redis.url,
      ESTES_KAFKA_BROKERS: cluster.kafka.broker,
      ESTES_PEERS: peers.join(),
      ...extra,
    };
    for (const { names, ports } of plan) {
      const serving = new ServiceProcess(names, ports, env);
      for (const name of names) (cluster.services[name] ??= []).push(serving);
    }
    const [{ ports: gateway }] = cluster.services.gateway;
    cluster.connection = {
      url: `http://127.0.0.1:${gateway.port}`,
      isoPort: cluster.services.cards[0].ports.isoPort,
      token: secrets.administratorToken,
      postgresUrl: cluster.postgres[servers[0]].url,
      redisUrl: cluster.redis.url,
    };
    /** What an operator's `estes` commands need. */
    cluster.operatorEnv = {
      ...env,
      ESTES_POSTGRES: listed((url) => url),
      ESTES_URL: cluster.connection.url,
      ESTES_TOKEN: cluster.connection.token,
      ESTES_ISO_PORT: String(cluster.connection.isoPort),
    };

    await promisify(execFile)(process.execPath, [ESTES, 'migrate'], { env: cluster.operatorEnv });
    await Promise.all(processes().map((each) => each.start()));
    return cluster;
  } catch (error) {
    await cluster.discard();
    throw error;
  }
}
