import { join } from 'node:path';
import pg from 'pg';
import { achFile, balanceAch } from '../support/ach.ts';
import { behindItsBack, eventually } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { Load } from '../support/load.ts';
import { everyRow, operatorOf } from '../support/operator.ts';
import { startCluster } from './rig/cluster.js';

const LIGHT = { accounts: 3 };

jest.setTimeout(300_000);

let cluster, operator;
beforeAll(async () => {
  cluster = await startCluster({ apart: ['deposits', 'ledger'], servers: ['main', 'east'] });
  const ESTES_BACKUPS = join(cluster.folder, 'backups');
  operator = operatorOf({ env: { ...cluster.operatorEnv, ESTES_BACKUPS } });
});
afterAll(() => cluster?.discard());

const openOn = (server) => eventually(() => openCreditUnion({ server }, cluster.connection));
const rowsOn = (server, cu) => everyRow(cluster.postgres[server].url, cu);
const sqlOn = (server, text) => behindItsBack({ postgresUrl: cluster.postgres[server].url }, text);

async function placeOf(cu) {
  const { placed } = await operator.run('placements');
  const { server, state } = placed.find(({ creditUnionId }) => creditUnionId === cu.id);
  return `${state} on ${server}`;
}

/** Starts a move to `east`, and holds it up after its snapshot until `meanwhile` has finished. */
async function moveSlowly(cu, meanwhile) {
  const obstacle = new pg.Client(cluster.postgres.east.url);
  await obstacle.connect();
  await obstacle.query('begin; lock table scheduling.close_steps in share mode');
  const moving = operator.start('move', cu.id, '--to', 'east');
  const waiting = `select from pg_locks where not granted and locktype = 'relation'`;
  try {
    await eventually(async () => expect(await sqlOn('east', waiting)).toHaveLength(1), 60_000);
    await meanwhile(moving);
  } finally {
    await obstacle.end();
  }
  return moving.ended;
}

test('a move under load loses and doubles nothing, there or for a neighbour', async () => {
  const [cu, neighbour] = [await openOn('main'), await openOn('east')];
  const loads = [];
  try {
    for (const each of [cu, neighbour]) loads.push(await Load.start(each, LIGHT));
    expect(await operator.run('move', cu.id, '--to', 'east')).toMatchObject({ from: 'main' });
    await loads[0].goesOn();
    expect(await rowsOn('main', cu)).toEqual([]);

    expect(await operator.run('move', cu.id, '--to', 'main')).toMatchObject({ from: 'east' });
    await loads[0].goesOn();
    expect(await rowsOn('east', cu)).toEqual([]);
  } finally {
    await Promise.all(loads.map((load) => load.stop()));
  }

  for (const load of loads) await load.verify();
});

test('what is added, changed and deleted during the copy arrives too', async () => {
  const cu = await openOn('main');
  const account = await cu.openAccount({ balance: '100.00' });
  const payroll = achFile([{ creditTo: account, amount: '12.00' }]);
  const file = await balanceAch(cu, payroll);
  await cu.setMode('after_hours');
  await cu.withdraw(account, '30.00');
  const lasting = (rows) => rows.filter((row) => !/^\w+\.inbox /.test(row));

  let rows;
  const { code, stderr } = await moveSlowly(cu, async () => {
    await cu.setMode('online');
    await eventually(async () => expect((await cu.get('/business-day')).mode).toBe('online'));
    await cu.post(`/files/${file.id}/remove?wait=true`);
    await balanceAch(cu, payroll);
    await cu.openAccount({ balance: '1.00' });
    await cu.get('/ledger/proof');
    rows = await rowsOn('main', cu);
  });

  expect({ code, stderr }).toMatchObject({ code: 0 });
  expect(lasting(await rowsOn('east', cu))).toEqual(lasting(rows));
  expect((await cu.withdraw(account, '1.00')).balance).toBe('69.00');
});

test('a move that is cut short is undone or finished, whichever is safe', async () => {
  const cu = await openOn('main');
  const account = await cu.openAccount({ balance: '1.00' });
  const deposit = async (amount) => (await eventually(() => cu.deposit(account, amount))).balance;
  async function failToRecord(server, state) {
    const rule = `check (credit_union <> '${cu.id}' or state <> '${state}')`;
    await sqlOn(server, `alter table placement.residents add constraint fault ${rule}`);
    expect(await operator.refusal('move', cu.id, '--to', 'east')).toContain('"fault"');
    await sqlOn(server, 'alter table placement.residents drop constraint fault');
  }

  await moveSlowly(cu, (moving) => moving.end('SIGKILL'));
  expect(await deposit('2.00')).toBe('3.00');
  expect(await rowsOn('east', cu)).toEqual([]);

  // The copy has arrived, and the departure is not recorded.
  await failToRecord('main', 'departed');
  expect(await placeOf(cu)).toBe('resident on main');
  expect(await deposit('4.00')).toBe('7.00');

  // The departure is recorded, and the copy is not let in.
  await failToRecord('east', 'resident');
  expect(await placeOf(cu)).toBe('arriving on east');
  expect((await cu.refusal('GET', `/accounts/${account}`)).code).toBe('unavailable');

  await operator.run('move', cu.id, '--to', 'east');
  expect(await deposit('8.00')).toBe('15.00');
  expect(await rowsOn('main', cu)).toEqual([]);
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true, entries: 4 });
});

test('a restore follows the credit union to its server, and outlives its old events', async () => {
  const cu = await openOn('main');
  const account = await cu.openAccount({ balance: '10.00' });
  const [{ file }] = (await operator.run('backup', cu.id)).backups;
  await cu.deposit(account, '500.00');
  await operator.run('move', cu.id, '--to', 'east');

  const { restored } = await operator.run('restore', file, '--replace');

  expect(restored).toMatchObject([{ server: 'east', proved: true }]);
  expect((await cu.deposit(account, '1.00')).balance).toBe('11.00');
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true, entries: 2 });
});

test('a credit union is taken from a server that the operator has recovered', async () => {
  const cu = await openOn('main');
  const account = await cu.openAccount({ balance: '10.00' });
  // A backup restored into another database stands in for a recovered server.
  await sqlOn('east', 'create database recovered');
  const recovered = new URL('recovered', cluster.postgres.east.url).href;
  const aside = operatorOf({ env: { ...cluster.operatorEnv, ESTES_POSTGRES: recovered } });
  await aside.start('migrate').ended;
  await aside.run('restore', cu.id, '--from-server', cluster.postgres.main.url);
  await cu.deposit(account, '500.00');

  await operator.run('restore', cu.id, '--from-server', recovered, '--replace');

  expect((await cu.balances(account)).balance).toBe('10.00');
});

test('a new key reaches every process and every server without a restart', async () => {
  const cu = await openOn('east');
  const { memberNumber } = await cu.openMember({ taxId: '900-00-1234' });
  expect(await operator.refusal('keys', 'rotate')).toContain('Begin with estes keys add');

  const { id } = await operator.run('keys', 'add');
  const { keys } = await operator.run('keys', 'rotate', '--to', id);

  expect(keys).toMatchObject([
    { id, use: 'encrypts' },
    { use: 'decrypts', values: 0 },
  ]);
  expect((await cu.get(`/members/${memberNumber}`)).taxIdLast4).toBe('1234');
});

test('a server that is down is named, and fails only its own backups', async () => {
  const cu = await openOn('main');
  await cluster.postgres.east.discard();

  expect(await operator.refusal('placements')).toContain('server east');
  expect(await operator.refusal('move', cu.id, '--to', 'east')).toContain('east is not answering');
  expect((await operator.run('backup', cu.id)).backups).toHaveLength(1);
});
