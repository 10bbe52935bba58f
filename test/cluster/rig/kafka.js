import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import kafkajs from 'kafkajs';
import { ChildServer, freePort } from '../../../infra/dist/embedded/child.js';

const VERSION = process.env.ESTES_TEST_KAFKA_VERSION ?? '4.4.0';

/** A test's broker lives for a minute or two, so its start is most of what it costs. */
const QUICK_START = [
  ...['-Xms256m', '-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData'],
  ...['-XX:+UnlockDiagnosticVMOptions', '-XX:-BytecodeVerificationRemote'],
];

/** One node that is both broker and controller, in KRaft mode. */
function settings({ listen, port, controllerPort }) {
  return {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@127.0.0.1:${controllerPort}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: `PLAINTEXT://${listen}:${port},CONTROLLER://127.0.0.1:${controllerPort}`,
    'advertised.listeners': `PLAINTEXT://127.0.0.1:${port}`,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT',
    'auto.create.topics.enable': false,
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 3,
    'group.initial.rebalance.delay.ms': 0,
    // How long a killed broker must wait before it may register again.
    'broker.session.timeout.ms': 4000,
    'broker.heartbeat.interval.ms': 1000,
    'log.cleaner.dedupe.buffer.size': 2 ** 21,
  };
}

function fetchJars() {
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'estes');
  const jars = join(cache, `kafka-${VERSION}`);
  if (existsSync(jars)) return jars;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${jars}-`);
  const pom = fileURLToPath(new URL('pom.xml', import.meta.url));
  const flags = [
    `-Dkafka.version=${VERSION}`,
    `-DoutputDirectory=${draft}`,
    '-DincludeScope=runtime',
  ];
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';
  const ran = spawnSync('mvn', ['-B', '-q', '-f', pom, goal, ...flags], { encoding: 'utf8' });
  if (ran.error) throw new Error('The cluster tests need Docker, or else Java 17 and Maven.');
  if (ran.status !== 0) throw new Error(`Maven could not fetch Kafka ${VERSION}:\n${ran.stdout}`);
  renameSync(draft, jars);
  return jars;
}

async function probe(broker) {
  const admin = new kafkajs.Kafka({
    brokers: [broker],
    logLevel: 0,
    retry: { retries: 0 },
  }).admin();
  try {
    await admin.connect();
    if ((await admin.describeCluster()).brokers.length === 0) throw new Error('No broker yet.');
  } finally {
    await admin.disconnect();
  }
}

async function fromMaven(folder, ports, log) {
  const properties = join(folder, 'kafka.properties');
  const all = { ...settings({ listen: '127.0.0.1', ...ports }), 'log.dirs': join(folder, 'kafka') };
  writeFileSync(
    properties,
    Object.entries(all)
      .map((pair) => `${pair.join('=')}\n`)
      .join(''),
  );
  const java = [...QUICK_START, '-cp', `${fetchJars()}/*`];
  const format = [
    'format',
    `--cluster-id=${randomBytes(16).toString('base64url')}`,
    '-c',
    properties,
  ];
  await promisify(execFile)('java', [...java, 'kafka.tools.StorageTool', ...format]);
  const plan = {
    name: 'Kafka',
    command: ['java', ...java, 'kafka.Kafka', properties],
    stopSignal: 'TERM',
    logPath: join(folder, 'kafka.log'),
    probe: () => probe(`127.0.0.1:${ports.port}`),
  };
  const server = new ChildServer(plan, log);
  await server.start();
  const kill = () => server.stop('SIGKILL');
  return { start: () => server.start(), kill, discard: kill };
}

async function inContainer(ports) {
  const { GenericContainer, Wait } = await import('testcontainers');
  const variables = Object.entries(settings({ listen: '0.0.0.0', ...ports })).map(
    ([key, value]) => [`KAFKA_${key.toUpperCase().replaceAll('.', '_')}`, String(value)],
  );
  const container = await new GenericContainer(`apache/kafka:${VERSION}`)
    .withEnvironment(Object.fromEntries(variables))
    .withExposedPorts({ container: ports.port, host: ports.port })
    .withWaitStrategy(Wait.forLogMessage(/Kafka Server started/))
    .withAutoRemove(false)
    .start();
  const docker = (...words) => execFileSync('docker', [...words, container.getId()]);
  return {
    start: () => container.restart(),
    kill: async () => docker('kill'),
    discard: async () => docker('rm', '--force'),
  };
}

/** A real broker: in a container where Docker runs, and otherwise from its Maven artifacts. */
export async function startKafka(folder, log) {
  const ports = { port: await freePort(), controllerPort: await freePort() };
  const hasDocker =
    spawnSync('docker', ['info'], { stdio: 'ignore', timeout: 10_000 }).status === 0;
  const server = await (hasDocker ? inContainer(ports) : fromMaven(folder, ports, log));
  return { broker: `127.0.0.1:${ports.port}`, ...server };
}
