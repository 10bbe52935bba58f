import { setTimeout as sleep } from 'node:timers/promises';
import { SERVICES } from '@estes/contracts';
import { eventually } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { Load } from '../support/load.ts';
import { startCluster } from './rig/cluster.js';
import { redeliver } from './rig/redeliver.js';

const FAILOVER_MS = 3000;
/** Time for the others to see that a replica is back. */
const NOTICE_MS = 1500;
const DOWN_MS = Number(process.env.ESTES_TEST_OUTAGE_MS ?? 1000);

let cluster, load;
const report = [];
beforeAll(async () => {
  cluster = await startCluster({ replicas: { deposits: 2 } });
}, 300_000);
afterEach(() => load?.stop());
afterAll(async () => {
  await cluster?.discard();
  console.table(report);
});

async function startLoad(options) {
  load = await Load.start(await eventually(() => openCreditUnion({}, cluster.connection)), options);
}

/** Causes the fault, waits for the load to go on after it, and notes how the cards fared. */
async function suffer(fault, cause) {
  await load.cardsGoOn(10);
  const startedAt = Date.now();
  await cause();
  await load.goesOn();
  const cards = load.since(startedAt);
  report.push({ fault, ...cards });
  return cards;
}

/** For what cards cannot do without. It stays down until one has gone unanswered. */
async function killAndStart(...parts) {
  const before = load.unanswered.length;
  await Promise.all(parts.map((part) => part.kill()));
  await sleep(DOWN_MS);
  await eventually(() => expect(load.unanswered.length).toBeGreaterThan(before));
  await Promise.all(parts.map((part) => part.start()));
}

const ON_THE_CARD_PATH = ['cards', 'router', 'deposits'];

test('SIGKILL of each service in turn loses nothing and doubles nothing', async () => {
  await startLoad({ backOffice: true });
  for (const name of ['gateway', ...SERVICES]) {
    await suffer(`SIGKILL ${name}`, async () => {
      const replicas = cluster.services[name];
      if (ON_THE_CARD_PATH.includes(name)) return killAndStart(...replicas);
      await Promise.all(replicas.map((each) => each.kill()));
      await load.cardsGoOn();
      await Promise.all(replicas.map((each) => each.start()));
    });
  }
  await load.verify();
  expect(load.closed.length).toBeGreaterThan(0);
}, 400_000);

test('SIGKILL of PostgreSQL loses nothing that was acknowledged', async () => {
  await startLoad({ backOffice: true });
  const cards = await suffer('SIGKILL PostgreSQL', () => killAndStart(cluster.postgres.main));
  expect(cards.unavailable).toBeGreaterThan(0);
  await load.verify();
});

test.each(['redis', 'kafka'])('cards and the close go on without %s', async (store) => {
  await startLoad({ backOffice: true });
  await suffer(`SIGKILL ${store}`, async () => {
    await cluster[store].kill();
    await load.dayPasses();
    await load.goesOn();
    await cluster[store].start();
  });
  await load.verify();
});

// A credit union prefers one replica, so each takes its turn.
describe('when one of two deposits replicas', () => {
  test.each([
    ['dies', 'kill', 'start'],
    ['hangs', 'pause', 'resume'],
  ])('%s, cards are answered again within three seconds', async (fate, fail, recover) => {
    await startLoad();
    for (const [at, replica] of cluster.services.deposits.entries()) {
      const { longestGapMs } = await suffer(`deposits ${at + 1} of 2 ${fate}`, async () => {
        await replica[fail]();
        await sleep(FAILOVER_MS);
      }).finally(() => replica[recover]());
      expect(longestGapMs).toBeLessThanOrEqual(FAILOVER_MS);
      await sleep(NOTICE_MS);
    }
    await load.verify();
  });

  test('is stopped, it drains, and no card notices', async () => {
    await startLoad();
    for (const [at, replica] of cluster.services.deposits.entries()) {
      const cards = await suffer(`SIGTERM deposits ${at + 1} of 2`, async () => {
        expect(await replica.end('SIGTERM')).toBe(0);
      });
      await replica.start();
      await sleep(NOTICE_MS);
      expect(cards).toMatchObject({ unavailable: 0, silences: 0 });
    }
    await load.verify();
  });
});

test('when every deposits replica hangs, cards get a 91, and what was under way posts once', async () => {
  await startLoad();
  const cards = await suffer('every deposits hangs', async () => {
    for (const replica of cluster.services.deposits) replica.pause();
    await eventually(() => expect(load.unanswered.map(({ code }) => code)).toContain('91')).finally(
      () => cluster.services.deposits.forEach((replica) => replica.resume()),
    );
  });
  expect(cards.unavailable).toBeGreaterThan(0);
  await load.verify();
});

test('events that are delivered twice, and out of order, are applied once', async () => {
  await startLoad({ backOffice: true });
  await eventually(() => expect(load.closed.length).toBeGreaterThan(0));
  await suffer('events twice', async () => {
    const topics = ['bureau', 'members', 'deposits'].map((source) => `estes.events.${source}`);
    const counts = await redeliver(cluster.kafka.broker, { topics, key: load.cu.id });
    expect(counts.every((count) => count > 0)).toBe(true);
  });
  await load.verify();
});
