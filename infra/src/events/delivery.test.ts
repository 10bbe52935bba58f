import { setTimeout as sleep } from 'node:timers/promises';
import { event, runtimeOf } from '@estes/contracts';
import { z } from 'zod';
import { Bus } from '../commands/bus.ts';
import { startScratch } from '../postgres/scratch.fixture.ts';
import { sql } from '../postgres/sql.ts';
import { createLog } from '../telemetry/log.ts';
import { startTelemetry } from '../telemetry/telemetry.ts';
import { Background } from '../work/background.ts';
import { on } from './consumer.ts';
import { Subscriptions } from './subscriptions.ts';

const noted = event('ledger.noted', { version: 1, data: z.string() });
const { catchUp, listParked, readEvents, retryParked } = runtimeOf.ledger;

let scratch, telemetry, db, scope, background, commits, poison;
beforeAll(async () => {
  scratch = await startScratch();
  telemetry = { ...(await startTelemetry('test')), log: createLog('silent') };
  const tables = `create table notes (credit_union_id text, place serial, reader text, note text);
    create table doors (credit_union_id text);
    create function wait_for_door() returns trigger language plpgsql
      as 'begin perform pg_advisory_xact_lock(1); return null; end';
    create constraint trigger slow_commit after insert on doors initially deferred
      for each row execute function wait_for_door()`;
  await scratch.migrate(scratch.schema('ledger', { '0001_notes': tables }));
  db = scratch.database('ledger', (committed) => commits.push(committed));
});
afterAll(() => scratch.discard());
beforeEach(async () => {
  [scope, commits, poison] = [await scratch.settle(), [], undefined];
  background = new Background(telemetry.log);
});
afterEach(() => background.stop());

/** One process of a service that copies its own events into `notes`. */
function replica(reader = 'reader') {
  const copy = on(noted, async (tx, note) => {
    tx.insert('notes', [{ reader, note }]);
    if (note === poison) throw new Error(`Cannot take ${note}.`);
  });
  const bus = new Bus(telemetry);
  const subscriptions = new Subscriptions(
    { consumers: [{ name: reader, reactions: [copy] }] },
    {
      service: 'ledger',
      call: bus.call,
      placements: scratch.placements,
      db,
      telemetry,
      background,
    },
  );
  bus.register(subscriptions.handlers());
  const call = (command, input = {}) => bus.call(command, input, scope);
  const notes = async () => {
    const select = sql`select note from notes where reader = ${reader} order by place`;
    return (await db.read(scope, (tx) => tx.query(select))).map(({ note }) => note).join('');
  };
  return {
    ...{ subscriptions, call, notes },
    /** Gives the notes, once it has taken in all that has committed. */
    async read() {
      await call(catchUp, { source: 'ledger', position: Infinity });
      return notes();
    },
  };
}

const emit = (...notes) => db.transact(scope, (tx) => notes.forEach((it) => tx.emit(noted, it)));

async function until(holds) {
  while (!(await holds())) await sleep(10);
}

test('an event is kept only if its transaction commits, and leaves no gap if not', async () => {
  await emit('a');
  const failing = db.transact(scope, (tx) => {
    tx.emit(noted, 'x');
    tx.send(sql`select 1 / 0`);
  });
  await expect(failing).rejects.toThrow('division by zero');
  await emit('b', 'c');

  const all = { after: 0, limit: 10, types: [noted.type] };
  const { head, events } = await replica().call(readEvents, all);

  expect([head, events.map(({ position, data }) => position + data)]).toEqual([
    3,
    ['1a', '2b', '3c'],
  ]);
  expect(commits.flatMap((commit) => commit.events)).toEqual(events);
});

test('an event that commits late is not passed over', async () => {
  const reader = replica();
  const waiting = (count) => async () =>
    (await scratch.query('select from pg_locks where not granted')).length === count;
  // The first has written its event, and is held inside its commit.
  await scratch.query('select pg_advisory_lock(1)');
  const late = db.transact(scope, (tx) => {
    tx.send(sql`insert into doors default values`);
    tx.emit(noted, 'a');
  });
  await until(waiting(1));
  const prompt = emit('b');
  await Promise.race([prompt, until(waiting(2))]);

  const meanwhile = await reader.read();
  await scratch.query('select pg_advisory_unlock(1)');
  await Promise.all([late, prompt]);

  expect([meanwhile, await reader.read()]).toEqual(['', 'ab']);
});

test('events delivered twice, backwards and to two replicas are applied once, in order', async () => {
  const replicas = [replica(), replica()];
  for (const note of 'abcde') await emit(note);
  const deliver = () => {
    for (const commit of [...commits.toReversed(), ...commits]) {
      for (const { subscriptions } of replicas) subscriptions.offer('ledger', commit);
    }
    return Promise.all(replicas.map(({ read }) => read()));
  };

  expect(await deliver()).toEqual(['abcde', 'abcde']);
  replicas.push(replica());
  expect(await deliver()).toEqual(['abcde', 'abcde', 'abcde']);
});

test('an event that was never delivered is fetched when a later one shows the gap', async () => {
  const { subscriptions, notes } = replica();
  for (const note of 'abc') await emit(note);

  subscriptions.offer('ledger', commits[2]);

  await until(notes);
  expect(await notes()).toBe('abc');
});

test('events that a consumer ignores move its inbox with the next that it wants', async () => {
  const { subscriptions, notes } = replica();
  const ignored = { ...noted, type: 'ledger.ignored' };
  for (const type of [ignored, ignored, noted]) {
    await db.transact(scope, (tx) => tx.emit(type, 'a'));
    subscriptions.offer('ledger', commits.at(-1));
  }

  await until(notes);
  const inbox = await db.read(scope, (tx) => tx.query(sql`select position from inbox`));
  expect([await notes(), inbox]).toEqual(['a', [{ position: 3n }]]);
});

test('catching up goes past what has been delivered, to the position asked for', async () => {
  const reader = replica();
  await emit('a');
  await emit('b');

  reader.subscriptions.offer('ledger', commits[0]);
  await reader.call(catchUp, { source: 'ledger', position: 2 });

  expect(await reader.notes()).toBe('ab');
});

test('a new consumer finds every past event by itself', async () => {
  await emit('a', 'b');
  await replica().read();
  const { subscriptions, notes } = replica('newcomer');

  subscriptions.start();

  await until(notes);
  expect(await notes()).toBe('ab');
});

test('a poison event is parked alone, listed, and applied once when it is retried', async () => {
  const { call, read, notes } = replica();
  poison = 'c';
  await emit(...'abcdefg');

  expect(await read()).toBe('abdefg');
  expect(await call(retryParked)).toEqual({ applied: 0 });
  expect(await call(listParked)).toMatchObject([
    { consumer: 'reader', position: 3, type: 'ledger.noted', reason: 'Cannot take c.' },
  ]);

  poison = undefined;
  const retries = await Promise.all([call(retryParked), replica().call(retryParked)]);

  expect(retries.map(({ applied }) => applied).toSorted()).toEqual([0, 1]);
  expect([await notes(), await call(listParked)]).toEqual(['abdefgc', []]);
});

test.each([
  ['of a later version', { ...noted, version: 2 }, 'x', /version 2/],
  ['of another shape', { ...noted, data: z.number() }, 1, /malformed/],
])('an event %s is parked, and not guessed at', async (_, type, data, reason) => {
  const { call, read } = replica();
  await db.transact(scope, (tx) => tx.emit(type, data));
  await emit('a');

  expect(await read()).toBe('a');
  expect(await call(listParked)).toMatchObject([{ reason: expect.stringMatching(reason) }]);
});
