import { addDays, deposits, Refusal, type Context, type PlainDate } from '@estes/contracts';
import { sql } from '@estes/infra';
import type { StoredFile } from '../format.ts';
import type { ClearingPlatform } from '../platform.ts';

export function lacking(field: string, meaning: string): Refusal {
  const message = `is needed for this kind of file, and is ${meaning}`;
  return new Refusal('invalid_request', `${field}: ${message}.`, [{ field, message }]);
}

interface Recurring {
  /** Whose file it is, and what its rows say. */
  readonly identity: readonly string[];
  /** The fewest days that there may be between two of its dates. */
  readonly leastDaysApart: number;
}

/**
 * Payrolls and premiums rightly repeat, so their date is part of what they say. A file that comes
 * with none is dated today, and must not be the same as one of the days around it.
 */
export async function dated(
  { db, call, vault }: ClearingPlatform,
  { options, identity, leastDaysApart }: Pick<StoredFile, 'options'> & Recurring,
  context: Context,
): Promise<{ date: PlainDate; contentHash: string }> {
  const hashOn = (date: PlainDate): string =>
    vault.digest('recurring file', context.creditUnionId, date, ...identity);
  const { effectiveDate } = options;
  if (effectiveDate) return { date: effectiveDate, contentHash: hashOn(effectiveDate) };

  const { postingDate: date } = await call(deposits.getBusinessDay, {}, context);
  const near = Array.from({ length: leastDaysApart - 1 }, (_, at) => [at + 1, -at - 1]).flat();
  const hashes = near.map((days) => hashOn(addDays(date, days)));
  const select = sql`select id from files where standing and content_hash = any (${hashes})`;
  const twin = await db.read(context, (tx) => tx.first<{ id: string }>(select));
  if (!twin) return { date, contentHash: hashOn(date) };
  const advice = 'If it is for another date, upload it with that effectiveDate.';
  throw new Refusal('duplicate_file', `This file has the same rows as file ${twin.id}. ${advice}`);
}
