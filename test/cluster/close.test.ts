import { eventually } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';
import { Load } from '../support/load.ts';
import { snag } from '../support/snag.ts';
import { startCluster } from './rig/cluster.js';

let cluster, cu, load, steps;
beforeAll(async () => {
  cluster = await startCluster({ apart: ['scheduling', 'router', 'deposits', 'clearing'] });
  cu = await openCreditUnion({}, cluster.connection);
  await cu.close(BUSINESS_DATE);
  steps = (await cu.all('/business-day/closes'))[0].steps.map(({ name }) => name);
  load = await Load.start(cu);
}, 300_000);
afterAll(async () => {
  await load?.stop();
  await cluster?.discard();
});

/** Closes a day that has work for every step, and kills those services when it reaches the snag. */
async function closeAndKill(point, services, meanwhile = async () => {}) {
  const { date } = await load.insist('GET', '/business-day');
  const nextDay = new Date(Date.parse(date) + 86_400_000).toISOString().slice(0, 10);
  await load.payroll(nextDay);
  await load.insist('PUT', '/business-day/mode', { mode: 'after_hours' });
  await load.goesOn(5);

  const hanging = await snag(cu, point);
  const closing = load.insist('POST', '/business-day/close?wait=true', { through: date });
  const victims = services.flatMap((name) => cluster.services[name]);
  try {
    await hanging.caught();
    await meanwhile();
    await Promise.all(victims.map((each) => each.kill()));
    if (!services.includes('deposits')) await load.goesOn(5);
  } finally {
    await hanging.free();
  }
  await Promise.all(victims.map((each) => each.start()));

  expect(await closing).toMatchObject({ mode: 'online', closed: [date] });
  const [close] = await cu.all('/business-day/closes');
  expect([close.date, close.steps.map(({ name }) => name)]).toEqual([date, steps]);
}

async function gauge(service, name, labels = '') {
  const line = new RegExp(`^${name}\\{.*"${cu.id}"${labels}.*\\} (\\S+)$`, 'm');
  return Number(line.exec(await cluster.services[service][0].metrics())?.[1]);
}

test('a close that is killed after any step goes on by itself, and cards never stop', async () => {
  for (const [done, step] of steps.entries()) {
    const point = { on: 'insert on scheduling.close_steps', when: `new.name = '${step}'` };
    await closeAndKill(point, ['scheduling'], async () => {
      expect(await gauge('scheduling', 'estes_close_steps_done')).toBe(done);
      expect(await gauge('scheduling', 'estes_close_running_seconds')).toBeGreaterThan(0);
      if (step !== 'cutover') return;
      expect(await gauge('deposits', 'estes_posting_mode', ',mode="after_hours"')).toBe(1);
      await eventually(async () => {
        expect(await gauge('deposits', 'estes_journal_depth')).toBeGreaterThan(0);
      });
    });
  }
  expect(await gauge('deposits', 'estes_posting_mode', ',mode="after_hours"')).toBe(0);
  expect(await gauge('deposits', 'estes_journal_depth')).toBe(0);
}, 300_000);

test.each([
  ['books the journal', { on: 'delete on deposits.journal' }, ['router', 'deposits']],
  [
    'advances the date',
    { on: 'update on deposits.business_days', when: 'new.date > old.date' },
    ['router', 'deposits'],
  ],
  [
    'has posted items and not yet said so',
    { on: 'update on clearing.items', when: `new.outcome = 'posted'` },
    ['clearing', 'scheduling'],
  ],
])('so does one that is killed as it %s', (_, point, services) => closeAndKill(point, services));

test('and every posting of those days is in the books once', () => load.verify());
