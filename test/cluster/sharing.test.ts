import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { behindItsBack, eventually, times } from '../support/api.ts';
import { connectProcessor, issueCard, purchase } from '../support/cards.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { Load } from '../support/load.ts';
import { snag } from '../support/snag.ts';
import { startCluster } from './rig/cluster.js';

const spans = [];
const collector = createServer(async (request, response) => {
  for (const { resource, scopeSpans } of (await json(request)).resourceSpans) {
    const name = resource.attributes.find(({ key }) => key === 'service.name').value.stringValue;
    spans.push(
      ...scopeSpans.flatMap((scope) => scope.spans.map((span) => ({ ...span, in: name }))),
    );
  }
  response.end('{}');
});

let cluster, cu;
beforeAll(async () => {
  await once(collector.listen(0, '127.0.0.1'), 'listening');
  const endpoint = `http://127.0.0.1:${collector.address().port}`;
  cluster = await startCluster({
    apart: ['cards', 'router', 'deposits', 'ledger', 'members'],
    env: { OTEL_EXPORTER_OTLP_ENDPOINT: endpoint, OTEL_BSP_SCHEDULE_DELAY: '200' },
  });
}, 300_000);
afterAll(async () => {
  await cluster?.discard();
  collector.close();
});
beforeEach(async () => {
  cu = await openCreditUnion({}, cluster.connection);
});

async function takenFromKafka() {
  const metrics = await cluster.services.ledger[0].metrics();
  return Number(
    /^estes_events_taken.*source="deposits".*"offered".* (\d+)$/m.exec(metrics)?.[1] ?? 0,
  );
}

test('one trace follows an authorization from the socket, through Kafka, to the ledger', async () => {
  const account = await cu.openAccount({ balance: '100.00' });
  const card = await issueCard(cu, account);
  const processor = await connectProcessor(cluster.connection);
  // Until the consumer groups have formed, the ledger reads the outbox instead.
  await eventually(async () => {
    await cu.deposit(account, '1.00');
    expect(await takenFromKafka()).toBeGreaterThan(0);
  }, 60_000);

  expect(await processor.codeFor(purchase(card, '12.34'))).toBe('00');
  await processor.close();

  await eventually(() => {
    const [root] = spans.filter(({ name }) => name === 'ISO 8583 0200');
    const trace = spans.filter(({ traceId }) => traceId === root.traceId);
    const pathTo = (span) => {
      const parent = trace.find(({ spanId }) => spanId === span.parentSpanId);
      return [...(parent ? pathTo(parent) : []), `${span.in}: ${span.name}`];
    };
    const gate = [
      'estes-cards: ISO 8583 0200',
      'estes-router: router.routeCard',
      'estes-deposits: deposits.decideCard',
    ];
    expect(trace.map(pathTo)).toEqual(
      expect.arrayContaining([
        [...gate, 'estes-deposits: kafka deposits.entry_booked'],
        [...gate, expect.stringMatching(/^estes-ledger: \w+ deposits.entry_booked$/)],
      ]),
    );
  });
  expect(JSON.stringify(spans)).not.toContain(card.number);
});

test('a credit union whose work hangs by the hundred takes nothing from its neighbour', async () => {
  const busy = await openCreditUnion({}, cluster.connection);
  const card = await issueCard(busy, await busy.openAccount({ balance: '1000.00' }));
  const load = await Load.start(cu, { backOffice: true });
  const processor = await connectProcessor(cluster.connection);
  const snags = [
    await snag(busy, { on: 'insert on deposits.answers' }),
    await snag(busy, { on: 'insert on members.answers' }),
  ];
  // A request that misses its deadline never reaches a snag, and one that does is soon given up.
  // So each sender goes on until the end.
  const senders = [];
  let over = false;
  async function keepSending(send) {
    while (!over) await Promise.allSettled([send(), sleep(1000)]);
  }
  async function flood(count, send) {
    for (let sent = 0; sent < count; sent += 10) {
      senders.push(...times(10, () => keepSending(send)));
      await sleep(100);
    }
  }
  try {
    await flood(200, () => processor.codeFor(purchase(card, '0.01')));
    await flood(100, () => busy.openMember());
    for (const { caught } of snags) await caught();

    const startedAt = Date.now();
    await load.dayPasses();
    await load.goesOn();
    expect(load.since(startedAt)).toMatchObject({ unavailable: 0, silences: 0 });
    for (const { caught } of snags) await caught();
  } finally {
    over = true;
    await Promise.all([...snags.map(({ free }) => free()), load.stop(), ...senders]);
    await processor.close();
  }
  await load.verify();
  expect(await busy.get('/ledger/proof')).toMatchObject({ balanced: true });
});

test('an event that cannot be applied shows in the metrics until it is retried', async () => {
  const parked = async () => {
    const line = new RegExp(`^estes_parked_events\\{.*"${cu.id}".* (\\d+)$`, 'm');
    return line.exec(await cluster.services.ledger[0].metrics())?.[1];
  };
  const account = await cu.openAccount();
  const alter = (change) =>
    behindItsBack(cluster.connection, `alter table ledger.journal ${change}`);
  await alter(`add constraint broken check (credit_union_id <> '${cu.id}') not valid`);
  await cu.deposit(account, '5.00');
  await eventually(async () => expect(await parked()).toBe('1'));
  expect((await cu.get('/parked-events')).items).toMatchObject([{ service: 'ledger' }]);

  await alter('drop constraint broken');
  expect(await cu.post('/parked-events/retry')).toMatchObject({ applied: 1 });
  expect(await parked()).toBe('0');
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true });
});

test('a service does not start on a database that is behind it', async () => {
  const [members] = cluster.services.members;
  await members.kill();
  await behindItsBack(cluster.connection, `delete from members.migrations where name like '0001%'`);

  await expect(members.start()).rejects.toThrow(/lacks members\/0001_\w+. Run estes migrate/);
});
