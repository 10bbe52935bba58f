import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { Api, eventually, times } from '../support/api.ts';
import { connectProcessor, issueCard, purchase } from '../support/cards.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { startEstes } from '../support/instance.js';
import { Load } from '../support/load.ts';

let estes, load;
beforeAll(async () => {
  estes = await startEstes();
});
afterEach(() => load?.stop());
afterAll(() => estes.discard());

const postmasterId = () =>
  parseInt(readFileSync(join(estes.data, 'postgres', 'postmaster.pid'), 'utf8'));

async function withRedis(work) {
  const redis = new Redis(estes.connection.redisUrl).on('error', () => undefined);
  return work(redis).finally(() => redis.disconnect());
}

test('after SIGKILL under card load, every approval that was sent is posted once', async () => {
  load = await Load.start(await openCreditUnion({}, estes.connection), { backOffice: true });
  for (const withItsDatabase of [false, true]) {
    const killedAt = Date.now();
    if (withItsDatabase) process.kill(postmasterId(), 'SIGKILL');
    await estes.end('SIGKILL');
    estes = await startEstes({ data: estes.data });
    load.cu = load.cu.through(estes.connection);
    await load.goesOn();
    expect(load.since(killedAt).silences).toBeGreaterThan(0);
  }
  await load.verify();
});

test('a PostgreSQL that dies is started again, and cards get 91 meanwhile', async () => {
  load = await Load.start(await openCreditUnion({}, estes.connection));
  const [before, killedAt] = [postmasterId(), Date.now()];
  process.kill(before, 'SIGKILL');
  await eventually(() => expect(postmasterId()).not.toBe(before));
  await load.goesOn();
  expect(load.since(killedAt).unavailable).toBeGreaterThan(0);
  await load.verify();
});

const FATES = {
  flushed: () => withRedis((redis) => redis.flushall()),
  async killed() {
    const info = await withRedis((redis) => redis.info('server'));
    process.kill(Number(/process_id:(\d+)/.exec(info)[1]), 'SIGKILL');
  },
};

describe.each(['online', 'after_hours'])('%s', (mode) => {
  test.each(Object.keys(FATES))(
    'a Redis that is %s changes no decision, and leaves the positive file whole',
    async (fate) => {
      const cu = await openCreditUnion({}, estes.connection);
      const [card, idle] = [
        await issueCard(cu, await cu.openAccount({ balance: '100.00' })),
        await issueCard(cu, await cu.openAccount({ balance: '77.77' })),
      ];
      await cu.setMode(mode);
      const processor = await connectProcessor(estes.connection);
      const spend = (count) => times(count, () => processor.codeFor(purchase(card, '1.00')));
      const codes = await Promise.all(spend(30));
      const before = await cu.get('/positive-file');

      await FATES[fate]();
      expect(await cu.get('/positive-file')).toBe(before);
      expect(before).toContain('7777');
      await eventually(() => withRedis((redis) => redis.ping()));
      const [during] = await Promise.all([Promise.all(spend(120)), FATES[fate]()]);
      codes.push(...during);

      expect(codes.sort()).toEqual(times(150, (at) => (at < 100 ? '00' : '51')));
      expect(await processor.codeFor(purchase(idle, '77.78'))).toBe('51');
      expect(await processor.codeFor(purchase(idle, '77.77'))).toBe('00');
      await processor.close();
      expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true });
    },
  );
});

test('a Redis that comes back with old balances is not believed', async () => {
  const cu = await openCreditUnion({}, estes.connection);
  const account = await cu.openAccount({ balance: '10.00' });
  const card = await issueCard(cu, account);
  const [key, old] = await eventually(() =>
    withRedis(async (redis) => {
      const [name] = await redis.keys(`*${cu.id}*member:1001`);
      const copy = await redis.get(name);
      expect(copy).toContain('"booked":"1000"');
      return [name, copy];
    }),
  );
  await cu.withdraw(account, '10.00');
  await withRedis((redis) => redis.set(key, old));

  const body = { cardNumber: card.number, kind: 'purchase', amount: '1.00' };
  expect(await cu.post('/authorizations', body)).toMatchObject({ responseCode: '51' });
});

test('stand-in cannot be turned on without a cluster', async () => {
  const cu = await openCreditUnion({}, estes.connection);
  expect(await cu.refusal('PUT', '/stand-in', { enabled: true })).toMatchObject({
    code: 'cluster_required',
  });
  expect(await cu.get('/stand-in')).toEqual({ enabled: false, limitPerCard: '200.00' });
});

test('a second Estes on the same folder is refused, and the first goes on', async () => {
  await expect(startEstes({ data: estes.data })).rejects.toThrow(/already running/);
  expect((await new Api(estes.connection).request('GET', '/readyz')).status).toBe(200);
});

test('SIGTERM ends Estes and its servers, whose secrets only their owner could read', async () => {
  for (const name of ['connection.json', 'secrets.json', 'servers.json']) {
    expect(statSync(join(estes.data, name)).mode & 0o077).toBe(0);
  }
  const postmaster = postmasterId();
  expect(await estes.end('SIGTERM')).toBe(0);
  expect(() => process.kill(postmaster, 0)).toThrow('ESRCH');
  expect(existsSync(join(estes.data, 'connection.json'))).toBe(false);
  const redis = new Redis(estes.connection.redisUrl, { lazyConnect: true, retryStrategy: null });
  await expect(redis.on('error', () => undefined).connect()).rejects.toThrow();
});
