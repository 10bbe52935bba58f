import { Refusal } from '@estes/contracts';
import fc from 'fast-check';
import { z } from 'zod';
import { createOnce } from '../commands/answers.ts';
import { startScratch } from './scratch.fixture.ts';
import { rowsOf, sql } from './sql.ts';

let scratch, db, scope;
beforeAll(async () => {
  scratch = await startScratch();
  const tills = `create table tills (
    credit_union_id text, name text, cash bigint check (cash >= 0), counted_on date)`;
  await scratch.migrate(scratch.schema('tellers', { '0001_tills': tills }));
  db = scratch.database('tellers');
});
afterAll(() => scratch.discard());
beforeEach(async () => {
  scope = await scratch.settle();
  const tills = ['a', 'b'].map((name) => ({ name, cash: 100n }));
  await db.transact(scope, (tx) => tx.insert('tills', tills));
});

const add = (name, cents) => sql`update tills set cash = cash + ${cents} where name = ${name}`;

async function cash() {
  const tills = await db.read(scope, (tx) => tx.query(sql`select cash from tills order by name`));
  return tills.map((till) => till.cash);
}

test('cents and dates come back exactly as they went in', async () => {
  const till = { name: 'c', cash: 2n ** 63n - 1n, countedOn: '2028-02-29' };
  await db.transact(scope, (tx) => tx.insert('tills', [till]));

  const select = sql`select name, cash, counted_on from tills where name = 'c'`;

  expect(await db.read(scope, (tx) => tx.first(select))).toEqual(till);
});

test('rows come back as they went in, whichever of their values they share or lack', async () => {
  const oneOf = (...values) => fc.constantFrom(...values, null, undefined);
  const values = { name: oneOf('', 'x"\\\n'), cash: oneOf(0n, 5n), countedOn: oneOf('2028-02-29') };
  const tills = fc.array(fc.record(values, { requiredKeys: ['name'] }), { maxLength: 4 });
  const blank = { name: null, cash: null, countedOn: null };

  const property = fc.asyncProperty(tills, async (rows) => {
    const select = sql`select name, cash, counted_on from ${rowsOf('tills', rows)}`;
    const given = rows.map((row) => Object.entries(row).filter(([, it]) => it !== undefined));

    expect(await db.read(scope, (tx) => tx.query(select))).toEqual(
      given.map((fields) => ({ ...blank, ...Object.fromEntries(fields) })),
    );
  });
  await fc.assert(property, { seed: 6, numRuns: 200 });
});

test('a statement that nobody waited for still fails its transaction', async () => {
  const overdraw = db.transact(scope, (tx) => {
    tx.send(add('a', 101));
    tx.send(add('b', -101));
  });

  await expect(overdraw).rejects.toMatchObject({ constraint: 'tills_cash_check' });
  expect(await cash()).toEqual([100n, 100n]);
});

test('a read cannot write, and a transaction that has ended can do nothing', async () => {
  const ended = await db.transact(scope, (tx) => tx);

  await expect(db.read(scope, (tx) => tx.query(add('a', 1)))).rejects.toThrow();
  await expect(ended.query(add('a', 1))).rejects.toThrow('already ended');
  expect(await cash()).toEqual([100n, 100n]);
});

test('both sides of a deadlock complete', async () => {
  let locked = 0;
  let release;
  const bothLocked = new Promise((resolve) => (release = resolve));
  const move = (from, to, cents) =>
    db.transact(scope, async (tx) => {
      await tx.query(add(from, -cents));
      if (++locked === 2) release();
      await bothLocked;
      await tx.query(add(to, cents));
    });

  await Promise.all([move('a', 'b', 30), move('b', 'a', 5)]);

  expect([locked, await cash()]).toEqual([3, [75n, 125n]]);
});

test('a posting that stalls between its legs is ended, and leaves neither', async () => {
  const stall = async (tx) => {
    await tx.query(add('a', -10));
    // It cannot have the row until the server has ended this transaction.
    await db.transact(scope, (other) => other.query(add('a', 0)));
    await tx.query(add('b', 10));
  };

  await expect(db.transact(scope, stall, 'posting')).rejects.toMatchObject({ code: 'unavailable' });
  expect(await cash()).toEqual([100n, 100n]);
});

describe('work under a key', () => {
  const shape = z.object({ secret: z.string() });
  const underKey = (content, work) => {
    const [key, fingerprint] = ['key', content].map((each) => scratch.vault.digestId(each));
    return createOnce(db, scratch.vault)(
      shape,
      { ...scope, idempotency: { key, fingerprint } },
      work,
    );
  };
  const failing = (error) => async (tx) => {
    await tx.query(add('a', 1));
    throw error;
  };
  const working = (secret) => async (tx) => {
    await tx.query(add('a', 1));
    return { secret };
  };

  test('is done once, and its answer is kept encrypted', async () => {
    const [first, second] = await Promise.all(
      ['one secret', 'two secret'].map((secret) => underKey('same', working(secret))),
    );

    expect([second, await cash()]).toEqual([first, [101n, 100n]]);
    expect(await scratch.query(`select from tellers.answers where answer ~ 'secret'`)).toEqual([]);
    await expect(underKey('other', working(''))).rejects.toMatchObject({
      code: 'idempotency_key_reused',
    });
  });

  test('that is refused is undone, and stays refused', async () => {
    const refusal = new Refusal('insufficient_funds', 'There is too little.');

    await expect(underKey('same', failing(refusal))).rejects.toThrow(refusal);
    await expect(underKey('same', working(''))).rejects.toThrow(refusal);
    expect(await cash()).toEqual([100n, 100n]);
  });

  test.each([new Refusal('unavailable', 'An outage'), new Error('A bug')])(
    'may be tried again after %s',
    async (error) => {
      await expect(underKey('same', failing(error))).rejects.toThrow(error);

      expect(await underKey('same', working('done'))).toEqual({ secret: 'done' });
    },
  );
});
