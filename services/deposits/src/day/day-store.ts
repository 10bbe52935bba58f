import { Refusal } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import type { Day } from './day.ts';

export async function readDay(tx: Transaction): Promise<Day> {
  const day = await tx.first<Day>(sql`
    select date, posting_date, mode, time_zone, sandbox, settings::text, version
    from business_days`);
  if (day) return day;
  throw new Refusal('unavailable', 'The credit union is still being set up. Try again shortly.');
}

/** Reads the day, and keeps it from changing until the transaction ends. */
export function shareDay(tx: Transaction): Promise<Day> {
  tx.lock('day', 'shared');
  return readDay(tx);
}

/** Waits for the postings under way. Later ones queue behind it, so it does not wait long. */
export function seizeDay(tx: Transaction): Promise<Day> {
  tx.send(sql`select set_config('lock_timeout', '250ms', true)`);
  tx.lock('day');
  return readDay(tx);
}

export function writeDay(tx: Transaction, { date, postingDate, mode }: Day): void {
  tx.send(sql`
    update business_days
    set date = ${date}, posting_date = ${postingDate}, mode = ${mode}, version = version + 1`);
}
