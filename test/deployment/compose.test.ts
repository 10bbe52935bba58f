import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { SERVICES } from '@estes/contracts';
import { parse } from 'yaml';
import { expectUnderstood, PROCESSES, read, ROOT, run, settingsOf } from './product.ts';

const PASSWORDS = { POSTGRES_PASSWORD: 'of-postgres', REDIS_PASSWORD: 'of-redis' };

/** Through Compose's own loader, which checks the file against the specification. */
function load(variables) {
  const env = { PATH: process.env.PATH, ...variables };
  return JSON.parse(run('load-compose', ['docker-compose.yml'], { env }));
}

const { services } = load(PASSWORDS);
const namesWhere = (holds) => Object.keys(services).filter((name) => holds(services[name]));

test('every service runs, once the migration has', () => {
  expect(namesWhere(({ command }) => command?.[0] === 'serve').sort()).toEqual(PROCESSES);
  for (const name of PROCESSES) {
    expect(services[name].command.slice(0, 3)).toEqual(['serve', name, '--host=0.0.0.0']);
    expect(services[name].depends_on.migrate.condition).toBe('service_completed_successfully');
  }
});

test('every flag and variable is one that estes takes', () => {
  for (const name of [...PROCESSES, 'migrate', 'backup']) {
    expectUnderstood(services[name].command, services[name].environment);
  }
  const { ESTES_SECRETS_FILE: file } = services.migrate.environment;
  expect(services.keys.command).toEqual([`test -e ${file} || estes keys new ${file}`]);
});

test('every host that a process is told of is on a network with it', () => {
  for (const name of PROCESSES) {
    const { environment, networks } = services[name];
    const { kafka, peers, postgres = {} } = settingsOf(name, environment);
    expect(Object.values(peers).map(({ hostname }) => hostname)).toEqual(SERVICES);
    const urls = [
      ...Object.values({ ...peers, ...postgres }),
      ...kafka.brokers.map((broker) => `tcp://${broker}`),
      environment.OTEL_EXPORTER_OTLP_ENDPOINT,
      ...(name === 'gateway' ? [] : [environment.ESTES_REDIS_URL]),
    ];
    expect(networks).toHaveProperty('inside');
    for (const url of urls)
      expect(services[new URL(url).hostname]).toHaveProperty('networks.inside');
  }
});

test.each(Object.keys(PASSWORDS))('%s has no default', (name) => {
  expect(() => load({ ...PASSWORDS, [name]: '' })).toThrow(name);
});

test('each password goes only to those who need it', () => {
  const knowing = (password) =>
    namesWhere((each) => JSON.stringify(each).includes(password)).sort();
  expect(knowing(PASSWORDS.POSTGRES_PASSWORD)).toEqual(['backup', 'migrate', 'postgres']);
  expect(knowing(PASSWORDS.REDIS_PASSWORD)).toEqual([...SERVICES, 'redis'].sort());
});

test('ports are published on loopback, unless told otherwise', () => {
  const published = (model) =>
    Object.values(model.services)
      .flatMap(({ ports = [] }) => ports.map((port) => `${port.host_ip}:${port.published}`))
      .sort();
  expect(published({ services })).toEqual(
    [16686, 4100, 8583, 9090].map((port) => `127.0.0.1:${port}`),
  );
  const opened = load({ ...PASSWORDS, API_ADDRESS: '192.0.2.1', CARD_LINK_ADDRESS: '192.0.2.2' });
  expect(published(opened).slice(-2)).toEqual(['192.0.2.1:4100', '192.0.2.2:8583']);
});

test('every mounted file exists', () => {
  const mounts = Object.values(services).flatMap(({ volumes = [] }) => volumes);
  const files = mounts.filter(({ type }) => type === 'bind').map(({ source }) => source);
  expect(files).toContain(join(ROOT, 'charts/estes/files/alerts.yml'));
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
});

test('Prometheus scrapes every process', () => {
  run('promtool', ['check', 'config', '--syntax-only', 'deploy/prometheus.yml']);
  const [job] = parse(read('deploy/prometheus.yml')).scrape_configs;
  expect(job.dns_sd_configs[0].names.sort()).toEqual(PROCESSES);
});

test('the collector listens where traces are sent, and passes them to a service that runs', () => {
  const { receivers, exporters } = parse(read('deploy/collector.yml'));
  const { port } = new URL(services.cards.environment.OTEL_EXPORTER_OTLP_ENDPOINT);
  expect(receivers.otlp.protocols.http.endpoint).toBe(`0.0.0.0:${port}`);
  expect(services).toHaveProperty(exporters.otlp.endpoint.split(':')[0]);
});
