import { startScratch } from './scratch.fixture.ts';
import { sql } from './sql.ts';

const FIRST = { '0001_notes': 'create table notes (\n  credit_union_id text, note text)' };
const SECOND = { ...FIRST, '0002_dates': 'alter table notes add day date' };

let scratch;
beforeAll(async () => (scratch = await startScratch()));
afterAll(() => scratch.discard());

/** Gives the schema's own migrations that were applied, without the runtime's. */
async function migrate(name, migrations) {
  const applied = await scratch.migrate(scratch.schema(name, migrations));
  return applied.filter((each) => each.startsWith(`${name}/0`));
}

const exists = async (table) =>
  (await scratch.query(`select to_regclass('${table}') is not null as found`))[0].found;

test('two migrators at once apply each migration once, on an empty server too', async () => {
  const both = await Promise.all([migrate('raced', SECOND), migrate('raced', SECOND)]);

  expect(both.toSorted()).toEqual([[], ['raced/0001_notes', 'raced/0002_dates']]);
});

test('only what is new is applied', async () => {
  expect(await migrate('grown', FIRST)).toEqual(['grown/0001_notes']);
  expect(await migrate('grown', FIRST)).toEqual([]);
  expect(await migrate('grown', SECOND)).toEqual(['grown/0002_dates']);
});

test('an applied migration that was edited is refused, unless only its line ends differ', async () => {
  const saved = (edit) => ({ '0001_notes': edit(FIRST['0001_notes']) });
  await migrate('edited', FIRST);

  const onWindows = saved((text) => text.replaceAll('\n', '\r\n'));
  const altered = saved((text) => text.replace('note text', 'note integer'));

  expect(await migrate('edited', onWindows)).toEqual([]);
  await expect(migrate('edited', altered)).rejects.toThrow(
    'Migration 0001_notes of edited has changed since it was applied.',
  );
});

test('a database from a newer Estes is refused', async () => {
  await migrate('newer', SECOND);

  await expect(migrate('newer', FIRST)).rejects.toThrow(/0002_dates of newer is from a later/);
});

test('a migration that fails leaves every schema as it was', async () => {
  const sound = scratch.schema('sound', FIRST);
  const broken = scratch.schema('broken', { ...FIRST, '0002_slip': 'drop table nothing' });

  await expect(scratch.migrate(sound, broken)).rejects.toThrow(/0002_slip of broken failed/);

  expect([await exists('sound.notes'), await exists('broken.notes')]).toEqual([false, false]);
});

describe('a table that a later migration adds', () => {
  let db, ours, theirs;
  beforeAll(async () => {
    await migrate('later', FIRST);
    await migrate('later', {
      ...FIRST,
      '0002_more': `create table facts (credit_union_id text, fact text);
        comment on table facts is 'append-only';
        create table loose (fact text);
        create function count_facts() returns bigint language sql security definer
          set search_path from current as 'select count(*) from facts'`,
    });
    db = scratch.database('later');
    [ours, theirs] = [await scratch.settle(), await scratch.settle()];
    await db.transact(ours, (tx) => tx.insert('facts', [{ fact: 'ours' }]));
    await db.transact(theirs, (tx) => tx.insert('facts', [{ fact: 'theirs' }]));
  });

  test('is sealed without being asked, and only a sweep sees across it', async () => {
    const facts = await db.read(ours, (tx) => tx.query(sql`select fact from facts`));

    expect(facts).toEqual([{ fact: 'ours' }]);
    expect(await db.sweep(sql`select fact from facts`)).toEqual([]);
    expect(await db.sweep(sql`select count_facts() as facts`)).toEqual([{ facts: 2n }]);
  });

  test.each([
    ['is append-only if it says so', sql`delete from facts`],
    ['is out of reach if it has no credit union', sql`select from loose`],
  ])('%s', async (_, statement) => {
    await expect(db.transact(ours, (tx) => tx.query(statement))).rejects.toThrow(
      /permission denied/,
    );
  });
});
