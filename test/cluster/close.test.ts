import { addDays } from '@estes/contracts';
import { eventually } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';
import { Load } from '../support/load.ts';
import { snag } from '../support/snag.ts';
import { startCluster } from './rig/cluster.js';

/** Each credit union hangs at a point of its own, so that one kill strikes several. */
const AT_ONCE = 4;

let cluster, steps;
const loads = [];
beforeAll(async () => {
  cluster = await startCluster({ apart: ['scheduling', 'router', 'deposits', 'clearing'] });
  while (loads.length < AT_ONCE) {
    const cu = await openCreditUnion({}, cluster.connection);
    await cu.close(BUSINESS_DATE);
    steps = (await cu.all('/business-day/closes'))[0].steps.map(({ name }) => name);
    loads.push(await Load.start(cu, { accounts: 2, restMs: 4000 }));
  }
}, 300_000);
afterAll(async () => {
  await Promise.allSettled(loads.map((load) => load.stop()));
  await cluster?.discard();
});

/** Gives the day work for every step. */
async function prepareDay(load) {
  const { date } = await load.insist('GET', '/business-day');
  await load.payroll(addDays(date, 1));
  await load.insist('PUT', '/business-day/mode', { mode: 'after_hours' });
  await load.goesOn(5);
  return date;
}

/** Closes a day for each point, and kills those services once every close has reached its own. */
async function closeAndKill(points, services, meanwhile = async () => {}) {
  const victims = services.flatMap((name) => cluster.services[name]);
  const closes = [];
  try {
    for (const [at, point] of points.entries()) {
      const load = loads[at];
      closes.push({ load, date: await prepareDay(load), hanging: await snag(load.cu, point) });
    }
    for (const close of closes) {
      const body = { through: close.date };
      close.ended = close.load.insist('POST', '/business-day/close?wait=true', body);
    }
    for (const { hanging } of closes) await hanging.caught();
    await meanwhile();
    await Promise.all(victims.map((each) => each.kill()));
    if (!services.includes('deposits')) for (const { load } of closes) await load.goesOn(5);
  } finally {
    await Promise.all(closes.map(({ hanging }) => hanging.free()));
  }
  await Promise.all(victims.map((each) => each.start()));

  for (const { load, date, ended } of closes) {
    expect(await ended).toMatchObject({ mode: 'online', closed: [date] });
    const [close] = await load.cu.all('/business-day/closes');
    expect([close.date, close.steps.map(({ name }) => name)]).toEqual([date, steps]);
  }
}

async function gauge({ cu }, service, name, labels = '') {
  const line = new RegExp(`^${name}\\{.*"${cu.id}"${labels}.*\\} (\\S+)$`, 'm');
  return Number(line.exec(await cluster.services[service][0].metrics())?.[1]);
}

async function expectToShow(load, step) {
  expect(await gauge(load, 'scheduling', 'estes_close_steps_done')).toBe(steps.indexOf(step));
  expect(await gauge(load, 'scheduling', 'estes_close_running_seconds')).toBeGreaterThan(0);
  if (step !== 'cutover') return;
  expect(await gauge(load, 'deposits', 'estes_posting_mode', ',mode="after_hours"')).toBe(1);
  await load.goesOn(5);
  expect(await gauge(load, 'deposits', 'estes_journal_depth')).toBeGreaterThan(0);
}

test('a close that is killed after any step goes on by itself, and cards never stop', async () => {
  for (let from = 0; from < steps.length; from += AT_ONCE) {
    const some = steps.slice(from, from + AT_ONCE);
    const on = 'insert on scheduling.close_steps';
    const points = some.map((step) => ({ on, when: `new.name = '${step}'` }));
    await closeAndKill(points, ['scheduling'], async () => {
      for (const [at, step] of some.entries())
        await eventually(() => expectToShow(loads[at], step));
    });
  }
  for (const load of loads) {
    expect(await gauge(load, 'deposits', 'estes_posting_mode', ',mode="after_hours"')).toBe(0);
    expect(await gauge(load, 'deposits', 'estes_journal_depth')).toBe(0);
  }
}, 400_000);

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
])('so does one that is killed as it %s', (_, point, services) => closeAndKill([point], services));

test('and every posting of those days is in the books once', async () => {
  for (const load of loads) await load.verify();
});
