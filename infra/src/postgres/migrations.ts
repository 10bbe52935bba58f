import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { BUREAU } from '@estes/contracts';
import pg from 'pg';
import type { Vault } from '../secrets/vault.ts';

/** A service's schema, and the folder of `NAME/migration.sql` files that builds it. */
export interface Schema {
  readonly name: string;
  readonly migrations?: URL | undefined;
}

interface Migration {
  readonly name: string;
  readonly text: string;
  readonly checksum: string;
}

/** Migrations' checksums, by `SCHEMA/NAME`. */
export type Checksums = Readonly<Record<string, string>>;

export const MIGRATION_LOCK = `hashtext('estes migrations')`;

const RUNTIME = new URL('../../migrations/runtime/', import.meta.url);
export const PLACEMENT: Schema = {
  name: 'placement',
  migrations: new URL('../../migrations/placement/', import.meta.url),
};

const roleOf = (schema: string): string => `estes_${schema}`;
const passwordOf = (schema: string, vault: Vault): string => vault.digest('role', schema);

/** How a service signs in: as a role that owns nothing and reaches only its own schema. */
export function serviceUrl(serverUrl: string, schema: string, vault: Vault): string {
  const url = new URL(serverUrl);
  url.username = roleOf(schema);
  url.password = passwordOf(schema, vault);
  return url.href;
}

async function readMigrations(folder: URL, prefix: string): Promise<Migration[]> {
  const names = (await readdir(folder)).filter((name) => /^\d/.test(name)).sort();
  return Promise.all(
    names.map(async (name) => {
      const saved = await readFile(new URL(`${name}/migration.sql`, folder), 'utf8');
      const text = saved.replaceAll('\r\n', '\n');
      const checksum = createHash('sha256').update(text).digest('hex');
      return { name: prefix + name, text, checksum };
    }),
  );
}

/**
 * Seals every table that has a `credit_union_id`, so that no migration can forget to. The role
 * gets no right to any other table, and none to change one commented `append-only`. Security is
 * forced, so owning a table exempts nobody: the migrating role has a policy for its sweeps.
 */
function sealing(schema: string): string {
  const role = roleOf(schema);
  return `do $seal$
    declare t record;
    begin
      for t in
        select c.oid::regclass as name, c.relrowsecurity as sealed,
          obj_description(c.oid, 'pg_class') = 'append-only' as append_only
        from pg_class c join pg_attribute a on a.attrelid = c.oid and a.attname = 'credit_union_id'
        where c.relnamespace = '${schema}'::regnamespace and c.relkind in ('r', 'p')
      loop
        if not t.sealed then
          execute format($$alter table %s enable row level security, force row level security,
            alter credit_union_id set default current_setting('estes.credit_union')$$, t.name);
          execute format($$create policy sealed on %s using
            (credit_union_id = (select current_setting('estes.credit_union', true)))$$, t.name);
          execute format('create policy sweeps on %s to current_user using (true)', t.name);
        end if;
        execute format('revoke all on %s from ${role}', t.name);
        execute format('grant select, insert %s on %s to ${role}',
          case when t.append_only then '' else ', update, delete' end, t.name);
      end loop;
      revoke all on all functions in schema ${schema} from public;
      grant execute on all functions in schema ${schema} to ${role};
      grant usage on all sequences in schema ${schema} to ${role};
      grant usage on schema ${schema} to ${role};
    end $seal$`;
}

async function ensureRole(client: pg.Client, schema: string, vault: Vault): Promise<void> {
  const role = roleOf(schema);
  const { rowCount } = await client.query('select from pg_roles where rolname = $1', [role]);
  const password = pg.escapeLiteral(passwordOf(schema, vault));
  await client.query(`${rowCount ? 'alter' : 'create'} role ${role} login password ${password}`);
}

async function migrationsOf(schema: Schema): Promise<Migration[]> {
  return [
    ...(schema === PLACEMENT ? [] : await readMigrations(RUNTIME, 'runtime/')),
    ...(schema.migrations ? await readMigrations(schema.migrations, '') : []),
  ];
}

export async function migrationNames(schema: Schema): Promise<string[]> {
  return (await migrationsOf(schema)).map(({ name }) => name);
}

/** The services' migrations that this version of Estes has. */
export async function knownMigrations(schemas: readonly Schema[]): Promise<Checksums> {
  const known: Record<string, string> = {};
  for (const schema of schemas) {
    for (const each of await migrationsOf(schema))
      known[`${schema.name}/${each.name}`] = each.checksum;
  }
  return known;
}

async function migrateSchema(
  client: pg.Client,
  schema: Schema,
  only?: Checksums,
): Promise<string[]> {
  const known = (await migrationsOf(schema)).filter(
    ({ name }) => !only || schema === PLACEMENT || `${schema.name}/${name}` in only,
  );
  await client.query(`
    create schema if not exists ${schema.name};
    set local search_path = ${schema.name}, pg_temp;
    create table if not exists migrations (
      name text primary key, checksum text not null, applied_at timestamptz not null default now())`);
  const { rows: applied } = await client.query<Migration>('select name, checksum from migrations');
  for (const { name, checksum } of applied) {
    const place = `Migration ${name} of ${schema.name}`;
    const ours = known.find((migration) => migration.name === name);
    if (!ours) throw new Error(`${place} is from a later version of Estes. Run that version.`);
    if (ours.checksum !== checksum) throw new Error(`${place} has changed since it was applied.`);
  }

  const due = known.filter(({ name }) => !applied.some((row) => row.name === name));
  for (const { name, text, checksum } of due) {
    await client.query(text).catch((cause: unknown) => {
      throw new Error(`Migration ${name} of ${schema.name} failed: ${String(cause)}`, { cause });
    });
    await client.query('insert into migrations (name, checksum) values ($1, $2)', [name, checksum]);
  }
  if (due.length > 0 && schema !== PLACEMENT) await client.query(sealing(schema.name));
  return due.map(({ name }) => `${schema.name}/${name}`);
}

/**
 * Brings every schema of one server up to date, or none, and returns the migrations that it
 * applied. The `home` server also keeps the bureau's own records. `only` builds the schemas as
 * an earlier version had them.
 */
export async function migrate(
  { ownerUrl, home, only }: { ownerUrl: string; home: boolean; only?: Checksums },
  schemas: readonly Schema[],
  vault: Vault,
): Promise<string[]> {
  const client = new pg.Client(ownerUrl);
  await client.connect();
  try {
    await client.query(`begin; select pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    const applied: string[] = [];
    for (const schema of [PLACEMENT, ...schemas]) {
      await ensureRole(client, schema.name, vault);
      applied.push(...(await migrateSchema(client, schema, only)));
    }
    const settle = 'insert into placement.residents values ($1) on conflict do nothing';
    if (home) await client.query(settle, [BUREAU]);
    await client.query('commit');
    return applied;
  } finally {
    await client.end();
  }
}
