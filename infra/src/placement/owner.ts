import pg from 'pg';

/** The owner's URL of each server, by name. The first is the home server. */
export type Servers = ReadonlyMap<string, string>;

/** A connection as the databases' owner, which sees every credit union's rows. */
export type Owner = pg.Client;

const SETTINGS = {
  // Rows travel as text, which must mean the same on every server.
  timezone: 'UTC',
  datestyle: 'ISO',
  intervalstyle: 'iso_8601',
  // Should a policy ever apply, that is an error, and not an empty backup.
  row_security: 'off',
  synchronous_commit: 'on',
  statement_timeout: '0',
  transaction_timeout: '0',
  idle_in_transaction_session_timeout: '0',
  jit: 'off',
  // If the operator's machine vanishes, its locks go within half a minute.
  tcp_keepalives_idle: '10',
  tcp_keepalives_interval: '5',
  tcp_keepalives_count: '3',
};

export async function connectOwner(url: string): Promise<Owner> {
  const client = new pg.Client({
    connectionString: url,
    application_name: 'estes operator',
    options: Object.entries(SETTINGS)
      .map(([name, value]) => `-c ${name}=${value}`)
      .join(' '),
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
  });
  // A broken connection also fails its statements, which is where it is dealt with.
  await client.on('error', () => undefined).connect();
  const { rowCount } = await client.query(
    'select from pg_roles where rolname = current_user and (rolsuper or rolbypassrls)',
  );
  if (rowCount === 1) return client;
  await client.end();
  throw new Error(`The role ${client.user ?? ''} needs BYPASSRLS, to copy a credit union's rows.`);
}

/** Ending the connection rolls back whatever the work left open, and frees its locks. */
export async function withOwner<T>(url: string, work: (owner: Owner) => Promise<T>): Promise<T> {
  const owner = await connectOwner(url);
  try {
    return await work(owner);
  } finally {
    await owner.end();
  }
}

/** For a statement that always gives one row. */
export async function oneRow<Row extends pg.QueryResultRow>(
  owner: Owner,
  text: string,
  values: unknown[] = [],
): Promise<Row> {
  const [row] = (await owner.query<Row>(text, values)).rows;
  if (!row) throw new Error(`No row came of: ${text}`);
  return row;
}
