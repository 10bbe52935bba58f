import {
  copyFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Redis } from 'ioredis';
import pg from 'pg';
import { Api, behindItsBack, eventually } from '../support/api.ts';
import { connectProcessor, inquiry, isoAmount, issueCard, purchase } from '../support/cards.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';
import { startEstes } from '../support/instance.js';
import { Load } from '../support/load.ts';
import { everyRow, operatorOf } from '../support/operator.ts';

const LIGHT = { accounts: 3, terminals: 8, restMs: 400 };
const MONDAY = '2027-03-08';

let estes, operator, folder;
beforeAll(async () => {
  estes = await startEstes();
  operator = operatorOf(estes);
  folder = mkdtempSync(join(tmpdir(), 'estes-test-'));
});
afterAll(async () => {
  await estes?.discard();
  rmSync(folder, { recursive: true, force: true, maxRetries: 20 });
});

const open = (fields = {}) => openCreditUnion(fields, estes.connection);
const backUp = async (cu) => (await operator.run('backup', cu.id)).backups[0];

test('a backup taken under card load proves, and cards are approved meanwhile', async () => {
  const cu = await open();
  const load = await Load.start(cu, LIGHT);

  const approved = () => load.purchases.filter(({ code }) => code === '00').length;
  const before = approved();

  const backup = await backUp(cu).finally(() => load.verify());

  expect(approved()).toBeGreaterThan(before + LIGHT.terminals);
  expect(backup).toMatchObject({ businessDate: BUSINESS_DATE, bytes: statSync(backup.file).size });
  expect(statSync(backup.file).mode & 0o777).toBe(0o600);
  expect(readdirSync(dirname(backup.file))).toEqual([basename(backup.file)]);
});

describe('a credit union with a backup, and a later life', () => {
  let cu, account, card, laterCard, file;
  beforeAll(async () => {
    cu = await open();
    account = await cu.openAccount({ balance: '100.00' });
    card = await issueCard(cu, account);
    ({ file } = await backUp(cu));
    laterCard = await issueCard(cu, account);
    await cu.deposit(account, '900.00');
  });
  const balance = async () => (await cu.balances(account)).balance;

  test('is not replaced unless the operator says so', async () => {
    expect(await operator.refusal('restore', file)).toMatch(/has data on main.*add --replace/);
    expect(await balance()).toBe('1000.00');
  });

  test('is left alone by a file that is cut short, altered or no backup at all', async () => {
    const whole = readFileSync(file);
    const altered = Buffer.from(whole);
    altered[whole.length - 60] ^= 1;
    const damaged = join(folder, 'damaged.backup');

    for (const [bytes, cause] of [
      [whole.subarray(0, -100), `is cut short: it ends at byte ${whole.length - 100}`],
      [altered, 'is damaged or was altered'],
      ['member,balance\n', 'is not an Estes backup'],
    ]) {
      writeFileSync(damaged, bytes);
      expect(await operator.refusal('restore', damaged, '--replace')).toContain(
        `${damaged} ${cause}`,
      );
    }
    expect(await balance()).toBe('1000.00');
  });

  test('is the only one frozen by a restore, and is as it was if that is killed', async () => {
    const other = await open();
    const otherCard = await issueCard(other, await other.openAccount({ balance: '5.00' }));
    const processor = await connectProcessor(estes.connection);
    const obstacle = new pg.Client(estes.connection.postgresUrl);
    await obstacle.connect();
    await obstacle.query('begin; lock table ach.entry_chunks in share mode');
    const restoring = operator.start('restore', file, '--replace', '--no-keep');
    try {
      await restoring.says('writing to main');
      expect(await processor.codeFor(purchase(card, '1.00'))).toBe('91');
      expect(await processor.codeFor(purchase(otherCard, '1.00'))).toBe('00');
      expect(await operator.refusal('move', cu.id, '--to', 'main')).toContain('Another command');
    } finally {
      await restoring.end('SIGKILL');
      await obstacle.end();
      await processor.close();
    }

    expect(await eventually(balance)).toBe('1000.00');
  });

  test('is restored without its Redis copy, while another keeps being approved', async () => {
    const redis = new Redis(estes.connection.redisUrl);
    const processor = await connectProcessor(estes.connection);
    const load = await Load.start(await open(), LIGHT);
    try {
      expect(await processor.codeFor(purchase(laterCard, '1.00'))).toBe('00');
      const copies = await redis.keys(`estes:{${cu.id}}:*`);
      const values = await redis.mget(copies);

      const [restored] = (await operator.run('restore', file, '--replace')).restored;

      expect(restored).toMatchObject({ creditUnionId: cu.id, proved: true });
      expect(await redis.exists(copies)).toBe(0);
      expect(await balance()).toBe('100.00');
      // Even a Redis that comes back with the old copy is not believed.
      await redis.mset(copies.flatMap((key, at) => [key, values[at]]));
      expect((await processor.request(inquiry(card))).fields[54]).toContain(isoAmount('100.00'));
      expect(await processor.codeFor(purchase(card, '100.01'))).toBe('51');
      expect(await processor.codeFor(purchase(laterCard, '1.00'))).toBe('14');
      expect(await processor.codeFor(purchase(card, '40.00'))).toBe('00');
      expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true, entries: 2 });
      file = restored.kept;
    } finally {
      redis.disconnect();
      await processor.close();
      await load.verify();
    }
  });

  test('gets back what the restore replaced', async () => {
    await operator.run('restore', file, '--replace');

    expect(await balance()).toBe('999.00');
  });
});

test('books that do not prove fail their backup, and no other', async () => {
  const [wrong, right] = await Promise.all([open(), open()]);
  await wrong.openAccount({ balance: '10.00' });
  const tamper = `update deposits.accounts set booked = booked + 1 where credit_union_id = $1`;
  await behindItsBack(estes.connection, tamper, [wrong.id]);

  const { code, stdout } = await operator.start('backup', wrong.id, right.id, 'absent', '--json')
    .ended;

  const { backups, failures } = JSON.parse(stdout);
  expect(code).toBe(1);
  expect(backups.map(({ creditUnionId }) => creditUnionId)).toEqual([right.id]);
  expect(failures).toEqual([
    { of: 'absent', reason: 'There is no such credit union.' },
    { of: wrong.id, reason: expect.stringContaining('The books do not prove.') },
  ]);
  const shelf = join(estes.data, 'backups', wrong.id);
  expect(readdirSync(shelf)).toEqual([`${wrong.id}.unproved`]);
  const copy = join(shelf, `${wrong.id}.unproved`);
  expect(await operator.refusal('restore', copy, '--replace')).toContain('--accept-unproved');
});

test('--watch leaves a backup after a close, and shows a failure that the close ignores', async () => {
  const cu = await open();
  const [backups, offSite, metrics] = ['near', 'far', 'backup.prom'].map((name) =>
    join(folder, name),
  );
  const datesIn = (root) => readdirSync(join(root, cu.id)).map((name) => name.split('_')[1]);
  const reports = (line) =>
    eventually(() => expect(readFileSync(metrics, 'utf8')).toMatch(line), 60_000);
  writeFileSync(offSite, 'A file, where a folder should be');
  const flags = ['--backups', backups, '--copy-to', offSite, '--metrics-file', metrics];
  const watching = operator.start('backup', cu.id, '--watch', '--every', '1', '--prune', ...flags);
  try {
    await reports(/^estes_backup_failures\{work="backups"\} 1$/m);
    await watching.says('The second copy was not made');
    // Neither of the last 14 days nor the first of its month.
    for (const date of ['2027-02-01', '2027-02-02']) {
      writeFileSync(join(backups, cu.id, `${cu.id}_${date}_20200101T000000.000Z.backup`), '');
    }
    expect(await cu.close(BUSINESS_DATE)).toMatchObject({ date: MONDAY });
    rmSync(offSite);

    await eventually(() => expect(datesIn(offSite)).toEqual([MONDAY]), 60_000);
    await reports(/^estes_backup_failures\{work="backups"\} 0$/m);
    expect(datesIn(backups)).toEqual(['2027-02-01', BUSINESS_DATE, MONDAY]);
  } finally {
    expect((await watching.end('SIGTERM')).code).toBe(0);
  }
});

test('a lost installation is rebuilt from its backups and its secrets', async () => {
  const { file: registry } = await backUp({ id: '_bureau' });
  const cu = await open();
  const account = await cu.openAccount({ balance: '75.00' });
  const teller = await cu.as('teller');
  await cu.setMode('after_hours');
  await cu.withdraw(account, '5.00');
  const { file } = await backUp(cu);
  const lasting = (rows) => rows.filter((row) => !/^\w+\.inbox /.test(row));
  const rows = lasting(await everyRow(estes.connection.postgresUrl, cu));

  const data = mkdtempSync(join(folder, 'rebuilt-'));
  const rebuilder = operatorOf({ data });
  await operatorOf({}).start('keys', 'new', join(data, 'secrets.json')).ended;
  expect(await rebuilder.refusal('restore', file)).toMatch(/needs the key [0-9a-f]{8}/);
  copyFileSync(join(estes.data, 'secrets.json'), join(data, 'secrets.json'));
  await rebuilder.run('restore', file, registry);

  const rebuilt = await startEstes({ data });
  try {
    expect(lasting(await everyRow(rebuilt.connection.postgresUrl, cu))).toEqual(rows);
    await teller.through({ url: rebuilt.connection.url }).withdraw(account, '20.00');
    const again = cu.through(rebuilt.connection);
    await again.setMode('online');
    await eventually(async () => expect((await again.get('/business-day')).mode).toBe('online'));
    const balances = (await again.history(account)).map(({ balance }) => balance);
    expect(balances).toEqual(['50.00', '70.00', '75.00']);
    // The registry's backup is older than the credit union, whose prefix is claimed all the same.
    const rival = { ...(await again.get('')), id: 'rival' };
    const refused = await new Api(rebuilt.connection).refusal('POST', '/v1/credit-unions', rival);
    expect(refused.code).toBe('card_prefix_taken');
  } finally {
    await rebuilt.discard();
  }
});
