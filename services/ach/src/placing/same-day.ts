import { startOfDay, type ach, type Cents, type PlainDate } from '@estes/contracts';
import type { NachaEntry, NachaHeader } from '../nacha/index.ts';

/** In Eastern time, as an operator's files are stamped. The third window settles at 18:00. */
const SETTLES_AT = { nextDay: '0830', first: '1300', second: '1700' };

/** Hours into the settlement date, local time, by which a credit must be withdrawable. */
const DUE_BY_HOUR = { nextDay: 9, 1: 13.5, 2: 17, 3: 24 };

/** No field marks a same-day entry. It is one that comes after the morning's settlement. */
export function sameDayWindowOf(
  { settlementDate, amountCents, batch }: NachaEntry,
  { creationDate, creationTime }: Pick<NachaHeader, 'creationDate' | 'creationTime'>,
  limit: Cents,
): ach.SameDayWindow | null {
  if (creationDate !== settlementDate || creationTime <= SETTLES_AT.nextDay) return null;
  if (batch.international || amountCents > limit) return null;
  if (creationTime <= SETTLES_AT.first) return 1;
  return creationTime <= SETTLES_AT.second ? 2 : 3;
}

/** Clocks change on Sundays, so every banking day has 24 hours. */
export function creditsDueBy(
  settlementDate: PlainDate,
  window: ach.SameDayWindow | null,
  timeZone: string,
): Date {
  const hours = DUE_BY_HOUR[window ?? 'nextDay'];
  return new Date(startOfDay(settlementDate, timeZone).getTime() + hours * 3_600_000);
}
