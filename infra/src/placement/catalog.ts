import type { Checksums } from '../postgres/migrations.ts';
import type { Owner } from './owner.ts';

/** A table of credit unions' rows. Every name is quoted by the server, ready for a statement. */
export interface Table {
  readonly name: string;
  /** Those that are stored as given, and not computed. */
  readonly columns: readonly string[];
  readonly key: readonly string[];
  /** The columns that an update may set. */
  readonly changeable: readonly string[];
  /** The tables that its foreign keys point to. */
  readonly parents: readonly string[];
}

/** Migration gives the policy to every table with a `credit_union_id`, so none has to be listed. */
export const TENANT_TABLES = `
  select c.oid, c.relnamespace, format('%s.%I', c.relnamespace::regnamespace, c.relname) as name
  from pg_class c join pg_policy p on p.polrelid = c.oid and p.polname = 'sealed'
  where not c.relispartition`;

const columnsWhere = (condition: string): string => `array(
  select quote_ident(attname) from pg_attribute
  where attrelid = t.oid and attnum > 0 and not attisdropped and attgenerated = '' and ${condition}
  order by attname)`;

export function parentsFirst<T extends Pick<Table, 'name' | 'parents'>>(tables: readonly T[]): T[] {
  const seen = new Set<T>();
  const ordered: T[] = [];
  const visit = (table: T): void => {
    if (seen.has(table)) return;
    seen.add(table);
    tables.filter(({ name }) => table.parents.includes(name)).forEach(visit);
    ordered.push(table);
  };
  tables.forEach(visit);
  return ordered;
}

/** In an order in which they can be filled. */
export async function tenantTables(owner: Owner): Promise<Table[]> {
  const { rows } = await owner.query<Table>(`
    with tenant as (${TENANT_TABLES})
    select t.name, ${columnsWhere('true')} as columns,
      ${columnsWhere('attnum = any (k.conkey)')} as key,
      ${columnsWhere(`attnum <> all (k.conkey) and attidentity <> 'a'`)} as changeable,
      array(select p.name from pg_constraint f join tenant p on p.oid = f.confrelid
        where f.conrelid = t.oid) as parents
    from tenant t left join pg_constraint k on k.conrelid = t.oid and k.contype = 'p'
    order by t.name`);
  return parentsFirst(rows);
}

export async function appliedMigrations(owner: Owner): Promise<Checksums> {
  const { rows: schemas } = await owner.query<{ schema: string }>(
    `select distinct relnamespace::regnamespace::text as schema from (${TENANT_TABLES}) t`,
  );
  const applied: Record<string, string> = {};
  for (const { schema } of schemas) {
    const { rows } = await owner.query<{ name: string; checksum: string }>(
      `select name, checksum from ${schema}.migrations`,
    );
    for (const { name, checksum } of rows) applied[`${schema}/${name}`] = checksum;
  }
  return applied;
}

/** The first migration that `theirs` has, and `ours` lacks or has in another form. */
export function strangeMigration(theirs: Checksums, ours: Checksums): string | undefined {
  return Object.keys(theirs).find((name) => theirs[name] !== ours[name]);
}

/** Rows can pass between two servers only when their tables are alike. */
export async function requireMigrations(
  owner: Owner,
  wanted: Checksums,
  server: string,
): Promise<void> {
  const applied = await appliedMigrations(owner);
  const odd = strangeMigration(wanted, applied) ?? strangeMigration(applied, wanted);
  if (odd === undefined) return;
  const advice = 'Run estes migrate, with the version of Estes that is in service.';
  throw new Error(`The server ${server} differs in migration ${odd}. ${advice}`);
}

/** The last value of each sequence, by name. */
export type Sequences = Readonly<Record<string, string>>;

export async function readSequences(owner: Owner): Promise<Sequences> {
  const { rows } = await owner.query<{ name: string; last: string }>(`
    select format('%I.%I', schemaname, sequencename) as name, last_value as last from pg_sequences
    where last_value is not null
      and quote_ident(schemaname) in (select relnamespace::regnamespace::text from (${TENANT_TABLES}) t)`);
  return Object.fromEntries(rows.map(({ name, last }) => [name, last]));
}

/** More than other credit unions could draw between our reading a sequence and setting it. */
const SEQUENCE_LEAP = 100_000;

/** A server's credit unions share its sequences. A newcomer's next values must follow its last. */
export async function advanceSequences(owner: Owner, sequences: Sequences): Promise<void> {
  await owner.query(
    `select setval(name::regclass, last::bigint + $2) from json_each_text($1) as given (name, last)
     where coalesce(pg_sequence_last_value(name::regclass), 0) < last::bigint`,
    [JSON.stringify(sequences), SEQUENCE_LEAP],
  );
}
