import pg from 'pg';

export type Profile = 'ordinary' | 'posting' | 'snapshot';

interface Settings {
  readonly size: number;
  /** The server ends a transaction that lasts this long, and so frees its locks. */
  readonly limitMs: number;
  /** How long to wait for a free connection. */
  readonly waitMs: number;
  readonly options: readonly string[];
}

export const PROFILES: Record<Profile, Settings> = {
  ordinary: { size: 8, limitMs: 30_000, waitMs: 10_000, options: [] },
  // Its statements find rows by key. Tables that begin empty must not teach it another plan.
  posting: {
    size: 6,
    limitMs: 2_000,
    waitMs: 1_000,
    options: [
      'plan_cache_mode=force_generic_plan',
      'enable_seqscan=off',
      'enable_hashjoin=off',
      'enable_mergejoin=off',
    ],
  },
  snapshot: {
    size: 2,
    limitMs: 600_000,
    waitMs: 60_000,
    options: ['default_transaction_isolation=repeatable\\ read'],
  },
};

const { INT8, DATE } = pg.types.builtins;
const DATE_ARRAY = 1182;

// Cents stay exact, and a date stays a date rather than becoming a midnight somewhere.
const types = new pg.TypeOverrides();
types.setTypeParser(INT8, BigInt);
types.setTypeParser(DATE, String);
types.setTypeParser(DATE_ARRAY, (text) => (text.length > 2 ? text.slice(1, -1).split(',') : []));

export function createPool(url: string, schema: string, profile: Profile): pg.Pool {
  const { size, limitMs, waitMs, options } = PROFILES[profile];
  const settings = [
    `search_path=${schema}`,
    `transaction_timeout=${limitMs}`,
    'synchronous_commit=on',
    'jit=off',
    'timezone=UTC',
    'datestyle=ISO',
    ...options,
  ];
  const pool = new pg.Pool({
    connectionString: url,
    application_name: `estes ${schema} ${profile}`,
    options: settings.map((setting) => `-c ${setting}`).join(' '),
    max: size,
    connectionTimeoutMillis: waitMs,
    idleTimeoutMillis: 300_000,
    keepAlive: true,
    pipeline: true,
    types,
  });
  // A broken connection also fails its statements, which is where it is dealt with.
  const ignore = (): void => undefined;
  return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
}
