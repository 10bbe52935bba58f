import { randomInt } from 'node:crypto';
import pg from 'pg';
import { eventually } from './api.ts';

/**
 * Makes a credit union's statements on a table hang, from outside, so that a test can strike at
 * an exact point. `on` is as in `insert on scheduling.close_steps`, and `when` is a condition.
 */
export async function snag(cu, { on, when = 'true' }) {
  const client = new pg.Client(cu.connection.postgresUrl);
  // A test may kill the server while it is caught.
  await client.on('error', () => undefined).connect();
  const key = randomInt(2 ** 31);
  const row = on.startsWith('delete') ? 'old' : 'new';
  await client.query(`
    select pg_advisory_lock(${key});
    create function public.snag_${key}() returns trigger language plpgsql
      as $$ begin perform pg_advisory_xact_lock_shared(${key}); return null; end $$;
    create trigger snag_${key} after ${on} for each row
      when (${row}.credit_union_id = '${cu.id}' and ${when}) execute function public.snag_${key}()`);
  const waiting = `select pid from pg_locks where locktype = 'advisory' and objid = ${key} and not granted`;
  return {
    caught: () =>
      eventually(async () => expect((await client.query(waiting)).rowCount).toBeGreaterThan(0)),
    /** Lets everything through again. */
    free: () => client.end(),
  };
}

/** Makes those statements fail instead, as a fault of ours would, while `work` runs. */
export async function whileFailing(cu, { on, when = 'true' }, work) {
  const client = new pg.Client(cu.connection.postgresUrl);
  await client.connect();
  const key = randomInt(2 ** 31);
  // Dropping the trigger would lock other tests out of the table, so the lock is its switch.
  await client.query(`
    select pg_advisory_lock(${key});
    create function public.fault_${key}() returns trigger language plpgsql as $$ begin
      if not pg_try_advisory_xact_lock_shared(${key}) then raise 'A planted fault'; end if;
      return null;
    end $$;
    create trigger fault_${key} after ${on} for each row
      when (new.credit_union_id = '${cu.id}' and ${when}) execute function public.fault_${key}()`);
  try {
    return await work();
  } finally {
    await client.query(`select pg_advisory_unlock(${key})`);
    await client.end();
  }
}
