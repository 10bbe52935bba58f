import { SERVICES } from '@estes/contracts';
import pg from 'pg';
import { shared } from '../support/api.ts';
import { INSUFFICIENT_PRIVILEGE, runAsService } from '../support/database.ts';
import { furnish } from '../support/routes.ts';

let owner, ours, theirs, tables;
const rowsOf = async (text, values?) => (await owner.query(text, values)).rows;

beforeAll(async () => {
  [{ cu: ours }, { cu: theirs }] = await Promise.all([furnish(), furnish()]);
  owner = new pg.Client(shared().postgresUrl);
  await owner.connect();
  tables = await rowsOf(
    `select relnamespace::regnamespace::text as service, oid::regclass::text as name,
      relrowsecurity and relforcerowsecurity as forced
    from pg_class where relnamespace::regnamespace::text = any ($1) and relkind in ('r', 'p', 'v', 'm')`,
    [SERVICES],
  );
});
afterAll(() => owner.end());

const tenantTablesOf = (service) =>
  tables.filter((each) => each.service === service && each.name !== `${service}.migrations`);

const asService = (service, cu, text) => runAsService(owner, { service, cu }, text);

describe.each(SERVICES)('%s', (service) => {
  const role = `estes_${service}`;

  test('has forced row-level security on every table but its list of migrations', () => {
    const open = tables.filter((each) => each.service === service && !each.forced);

    expect(open.map(({ name }) => name)).toEqual([`${service}.migrations`]);
  });

  test('has a role with no powers, no memberships and no property', async () => {
    const found = await rowsOf(
      `select rolsuper or rolbypassrls or rolcreaterole or rolcreatedb or rolreplication as powers,
        exists (select from pg_auth_members where member = r.oid) as memberships,
        exists (select from pg_shdepend where refobjid = r.oid and deptype = 'o') as property
      from pg_roles r where rolname = $1`,
      [role],
    );

    expect(found).toEqual([{ powers: false, memberships: false, property: false }]);
  });

  test("sees one credit union's rows, and none until it has named one", async () => {
    const everyRow = tenantTablesOf(service)
      .map(({ name }) => `select credit_union_id from ${name}`)
      .join(' union ');
    const present = (await rowsOf(everyRow)).filter((row) => row.credit_union_id === ours.id);

    expect(await asService(service, ours, everyRow)).toEqual(present);
    expect(await asService(service, undefined, everyRow)).toEqual([]);
  });

  test("cannot write another credit union's row, or lift the seal", async () => {
    for (const statement of [
      `insert into ${service}.inbox values ('${theirs.id}', 'stray', 'bureau', 0)`,
      `set local row_security = off; select from ${service}.inbox`,
      `alter table ${service}.inbox disable row level security`,
      `truncate ${service}.parked`,
      `create table ${service}.stray ()`,
      `create table public.stray ()`,
    ]) {
      await expect(asService(service, ours, statement)).rejects.toMatchObject(
        INSUFFICIENT_PRIVILEGE,
      );
    }
  });

  test("has no right to another service's schema, tables or functions", async () => {
    const others = SERVICES.filter((other) => other !== service);
    const reachable = await rowsOf(
      `select nspname as name from pg_namespace
      where nspname = any ($2) and has_schema_privilege($1, oid, 'usage, create')
      union all select oid::regclass::text from pg_class
      where relnamespace::regnamespace::text = any ($2 || '{placement}') and relkind = 'r'
        and has_table_privilege($1, oid, 'select, insert, update, delete, truncate')
      union all select oid::regproc::text from pg_proc
      where pronamespace::regnamespace::text = any ($2)
        and has_function_privilege($1, oid, 'execute')`,
      [role, others],
    );

    expect(reachable).toEqual([]);
    await expect(asService(service, ours, `select from ${others[0]}.outbox`)).rejects.toMatchObject(
      INSUFFICIENT_PRIVILEGE,
    );
  });
});

test("a service cannot change, delete or give away another credit union's rows", async () => {
  const asDeposits = (text) => asService('deposits', ours, text);
  const whereTheirs = `where credit_union_id = '${theirs.id}' returning 1`;

  expect(await asDeposits(`update deposits.accounts set booked = 0 ${whereTheirs}`)).toEqual([]);
  expect(await asDeposits(`delete from deposits.holds ${whereTheirs}`)).toEqual([]);
  await expect(
    asDeposits(`update deposits.holds set credit_union_id = '${theirs.id}'`),
  ).rejects.toMatchObject(INSUFFICIENT_PRIVILEGE);
});

test('a function that looks across credit unions cannot be led to other tables', async () => {
  const definers = await rowsOf(`select oid::regproc::text as name, proconfig,
    pronamespace::regnamespace::text as schema from pg_proc where prosecdef`);

  expect(definers.length).toBeGreaterThan(SERVICES.length);
  for (const { name, schema, proconfig } of definers) {
    expect([name, proconfig]).toEqual([name, [`search_path=${schema}, pg_temp`]]);
  }
});
