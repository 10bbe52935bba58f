import { SERVICES } from '@estes/contracts';
import { clusterSettings, postgresServers } from './settings.ts';

const ENV = { ESTES_KAFKA_BROKERS: 'one.example:9092', ESTES_PEERS: 'http://estes-{service}:4200' };

const settings = (env, hosted = ['cards']) => clusterSettings({ ...ENV, ...env }, { hosted });

test('PostgreSQL servers keep their order, and one with no name is main', () => {
  const env = {
    ESTES_POSTGRES: ' postgres://a.example/x?sslmode=require,\n west=postgresql://b/x',
  };

  expect([...postgresServers(env)]).toEqual([
    ['main', 'postgres://a.example/x?sslmode=require'],
    ['west', 'postgresql://b/x'],
  ]);
});

test.each([
  [undefined, /^Set ESTES_POSTGRES, as in /],
  [',', /^Set ESTES_POSTGRES, as in /],
  ['postgres://a/x,postgres://b/x', /needs its own name/],
  [
    'postgres://a/x,b=mysql://u:hunter2@b/x',
    /^Item 2 of ESTES_POSTGRES is not a URL of the right kind\.$/,
  ],
])('ESTES_POSTGRES=%s is refused', (value, reason) => {
  expect(() => postgresServers({ ESTES_POSTGRES: value })).toThrow(reason);
});

test("a service's own addresses take the place of the pattern", () => {
  const { urlsOf } = settings({
    ESTES_PEERS: `${ENV.ESTES_PEERS} deposits=http://one:1,deposits=http://two:2`,
  });

  expect(urlsOf('ledger').map(String)).toEqual(['http://estes-ledger:4200/']);
  expect(urlsOf('deposits').map(String)).toEqual(['http://one:1/', 'http://two:2/']);
});

test('a process that runs every service needs no peers', () => {
  expect(settings({ ESTES_PEERS: undefined }, SERVICES).urlsOf('ledger')).toEqual([]);
});

test('Kafka may have several brokers, TLS and a password', () => {
  const { kafka } = settings({
    ESTES_KAFKA_BROKERS: 'one.example:9092, two.example:9092,',
    ESTES_KAFKA_TLS: 'true',
    ESTES_KAFKA_USERNAME: 'estes',
    ESTES_KAFKA_PASSWORD: 'secret',
  });

  expect(kafka).toMatchObject({
    brokers: ['one.example:9092', 'two.example:9092'],
    ssl: true,
    sasl: { mechanism: 'scram-sha-512', username: 'estes', password: 'secret' },
  });
});

test.each([
  [{ ESTES_PEERS: 'bureau=http://one:1' }, /where to find members, deposits, /],
  [{ ESTES_PEERS: 'deposit=http://one:1' }, /names deposit, which is not a service/],
  [{ ESTES_KAFKA_BROKERS: ' ' }, /^Set ESTES_KAFKA_BROKERS/],
  [{ ESTES_KAFKA_TLS: 'yes' }, /must be true or false/],
  [{ ESTES_KAFKA_USERNAME: 'estes' }, /^Set ESTES_KAFKA_PASSWORD/],
])('%j is refused', (env, reason) => {
  expect(() => settings(env)).toThrow(reason);
});
