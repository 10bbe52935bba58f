import { Redis } from 'ioredis';
import { eventually, times } from '../support/api.ts';
import {
  advice,
  connectProcessor,
  hold,
  inquiry,
  issueCard,
  newCardNumber,
  purchase,
  repeat,
  reversal,
} from '../support/cards.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { Load } from '../support/load.ts';
import { startCluster } from './rig/cluster.js';

let cluster, processor, cu;
beforeAll(async () => {
  cluster = await startCluster({ apart: ['router', 'deposits'], replicas: { router: 2 } });
  processor = await connectProcessor(cluster.connection);
}, 300_000);
afterAll(async () => {
  await processor?.close();
  await cluster?.discard();
});
beforeEach(async () => {
  cu = await eventually(() => openCreditUnion({}, cluster.connection));
  await cu.put('/stand-in', { enabled: true, limitPerCard: '50.00' });
});

async function cardOn(balance, creditUnion = cu) {
  const account = await creditUnion.openAccount({ balance });
  return { ...(await issueCard(creditUnion, account)), account };
}

const everyRouterSays = (dependency, up) =>
  eventually(async () => {
    for (const router of cluster.services.router) {
      const line = new RegExp(`^estes_dependency_up.*"${dependency}".* ${Number(up)}$`, 'm');
      expect(await router.metrics()).toMatch(line);
    }
  });

/** Does the work while that part is dead, and starts it again whatever happens. */
async function without(part, work) {
  await everyRouterSays('kafka', true);
  await part.kill();
  try {
    return await work();
  } finally {
    await part.start();
  }
}

const balancesBecome = (account, balance, available = balance) =>
  eventually(async () => expect(await cu.balances(account)).toEqual({ balance, available }));

const approvedOf = async (messages) =>
  (await Promise.all(messages.map(processor.codeFor))).filter((code) => {
    expect(['00', '91']).toContain(code);
    return code === '00';
  }).length;

/** A burst may outlast its deadline. So, like a processor, this repeats each 91 a few times. */
async function approvedInTheEnd(messages) {
  let waiting = messages;
  for (let round = 0; round < 4; round++) {
    const codes = await Promise.all(waiting.map(processor.codeFor));
    waiting = waiting.filter((_, at) => codes[at] !== '00').map(repeat);
    expect(codes.filter((code) => code !== '00' && code !== '91')).toEqual([]);
  }
  return messages.length - waiting.length;
}

test('without PostgreSQL, cards spend the lesser of the balance and the limit', async () => {
  const [rich, poor] = [await cardOn('500.00'), await cardOn('30.00')];
  const partner = await issueCard(cu, poor.account);
  const held = await cardOn('40.00');
  expect(await processor.codeFor(hold(held, '25.00'))).toBe('00');

  await without(cluster.postgres.main, async () => {
    expect(await approvedInTheEnd(times(120, () => purchase(rich, '1.00')))).toBe(50);
    expect(
      await approvedInTheEnd(times(60, (at) => purchase(at % 2 ? poor : partner, '1.00'))),
    ).toBe(30);
    expect(await processor.codeFor(purchase(held, '15.01'))).toBe('91');
    expect(await processor.codeFor(hold(held, '15.00'))).toBe('00');
  });

  await balancesBecome(rich.account, '450.00');
  await balancesBecome(poor.account, '0.00');
  await balancesBecome(held.account, '40.00', '0.00');
  expect(await cu.all('/stand-in/approvals')).toHaveLength(81);
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true });
  const metrics = await Promise.all(cluster.services.router.map((each) => each.metrics()));
  const approved = [...metrics.join().matchAll(/estes_stand_in_total.*"approved".* (\d+)/g)];
  expect(approved.reduce((sum, [, count]) => sum + Number(count), 0)).toBe(81);

  // Once posted, an approval counts against the balance and no longer against the limit.
  await without(cluster.services.deposits[0], async () => {
    await eventually(async () => expect(await approvedOf([purchase(rich, '50.00')])).toBe(1));
    expect(await approvedOf([purchase(rich, '0.01'), purchase(poor, '0.01')])).toBe(0);
  });
  await balancesBecome(rich.account, '400.00');
});

test('a repeat gets its first answer, and what the gate already did is not done again', async () => {
  const card = await cardOn('100.00');
  const [paidBefore, paidDuring, undone] = ['10.00', '20.00', '5.00'].map((amount) =>
    purchase(card, amount),
  );
  const before = await processor.request(paidBefore);

  const during = await without(cluster.postgres.main, async () => {
    expect((await processor.request(repeat(paidBefore))).fields).toEqual(before.fields);
    const { fields } = await processor.request(paidDuring);
    expect(fields[39]).toBe('00');
    for (let count = 0; count < 3; count++) {
      expect((await processor.request(repeat(paidDuring))).fields).toEqual(fields);
    }
    expect(await processor.codeFor(undone)).toBe('00');
    return fields;
  });

  const undoing = reversal(undone);
  await eventually(async () => expect(await processor.codeFor(undoing)).toBe('00'));
  expect((await processor.request(repeat(paidDuring))).fields).toEqual(during);
  await eventually(async () => expect(await cu.all('/stand-in/approvals')).toHaveLength(3));
  await balancesBecome(card.account, '70.00');
});

test('an approval is paid even though the gate had declined the same request', async () => {
  const card = await cardOn('10.00');
  const [kept, undone] = [purchase(card, '20.00'), purchase(card, '15.00')];
  for (const message of [kept, undone]) expect(await processor.codeFor(message)).toBe('51');
  expect(await processor.codeFor(reversal(undone))).toBe('00');
  await cu.deposit(card.account, '90.00');

  // As when the declines were lost on their way, and the processor asks again.
  await without(cluster.services.deposits[0], async () => {
    expect(await approvedOf([repeat(kept), repeat(undone)])).toBe(2);
  });

  await balancesBecome(card.account, '80.00');
  expect(await processor.codeFor(repeat(kept))).toBe('00');
  expect(await cu.history(card.account)).toHaveLength(3);
});

test('all that is not a good debit within the limits gets 91, and is never declined', async () => {
  const card = await cardOn('100.00');
  const expired = await issueCard(cu, card.account, { expiry: '2001' });
  const other = await openCreditUnion({}, cluster.connection);
  const [off, switchedOff] = [await cardOn('100.00', other), await cardOn('100.00')];

  await without(cluster.postgres.main, async () => {
    const refused = [
      purchase(card, '50.01'),
      purchase(card, '1.00', { 14: '2912' }),
      purchase(expired, '1.00'),
      purchase({ number: newCardNumber(cu.cardPrefix) }, '1.00'),
      purchase(off, '1.00'),
      advice(card, '1.00'),
      reversal(purchase(card, '1.00')),
    ];
    expect(await Promise.all(refused.map(processor.codeFor))).toEqual(refused.map(() => '91'));
    expect(await processor.codeFor(inquiry(card))).toBe('00');
  });

  await eventually(() => cu.put('/stand-in', { enabled: false }));
  await without(cluster.services.deposits[0], async () => {
    expect(await processor.codeFor(purchase(switchedOff, '1.00'))).toBe('91');
  });
  expect(await cu.all('/stand-in/approvals')).toEqual([]);
});

test('an emptied Redis approves nothing, and is filled again while the books are there', async () => {
  const card = await cardOn('100.00');
  const redis = new Redis(cluster.redis.url);
  try {
    await without(cluster.postgres.main, async () => {
      expect(await processor.codeFor(purchase(card, '40.00'))).toBe('00');
      await redis.flushall();
      expect(await processor.codeFor(purchase(card, '40.00'))).toBe('91');
    });
    await balancesBecome(card.account, '60.00');

    const unused = await cardOn('100.00');
    await redis.flushall();
    await eventually(async () => expect(await redis.keys(`*${cu.id}*filled`)).toHaveLength(1));
    await without(cluster.postgres.main, async () => {
      expect(await processor.codeFor(purchase(unused, '50.00'))).toBe('00');
    });
    await balancesBecome(unused.account, '50.00');
  } finally {
    redis.disconnect();
  }
});

test('under load, every approval given in stand-in is posted once', async () => {
  const load = await Load.start(cu);
  await without(cluster.postgres.main, async () => {
    await load.until(() => expect(load.unanswered.length).toBeGreaterThan(50));
  });
  await load.goesOn();
  await load.verify({ overdrafts: true });
  expect((await cu.all('/stand-in/approvals')).length).toBeGreaterThan(0);
});

test('with Kafka gone too, cards get 91', async () => {
  const card = await cardOn('100.00');
  await without(cluster.kafka, async () => {
    await everyRouterSays('kafka', false);
    await cluster.services.deposits[0].kill();
    expect(await processor.codeFor(purchase(card, '1.00'))).toBe('91');
  });
});
