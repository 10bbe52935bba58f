/** Same Day ACH: an entry that is dated today, and reaches the operator by its last window. */
import { formatDollars, isBankingDay, Refusal, startOfDay } from '@estes/contracts';
import type { Cents, PlainDate } from '@estes/contracts';
import type { StoredEntry } from './payment-store.ts';

const OPERATORS_ZONE = 'America/New_York';

interface Clock {
  readonly now: Date;
  readonly today: PlainDate;
  /** HH:MM, Eastern. */
  readonly sameDayCutoff: string;
  /** Its dates are not the clock's. */
  readonly sandbox: boolean;
}

/** Clocks change on Sundays, so a banking day's hours can be counted from its midnight. */
export function isSameDayOpen({ now, today, sameDayCutoff, sandbox }: Clock): boolean {
  const [hours = 0, minutes = 0] = sameDayCutoff.split(':').map(Number);
  const closes = +startOfDay(today, OPERATORS_ZONE) + (hours * 60 + minutes) * 60_000;
  return isBankingDay(today) && (sandbox || +now < closes);
}

/** The operator would settle such an entry a day later than the credit union books it. */
export function requireSameDayEntries(entries: readonly StoredEntry[], limit: Cents): void {
  const refuse = (at: number, why: string): Refusal =>
    new Refusal('effective_date_refused', `Entry ${at + 1} ${why}, so it cannot settle today.`);
  for (const [at, { amount, own }] of entries.entries()) {
    if (amount > limit) throw refuse(at, `is over ${formatDollars(limit)}`);
    if (own?.international) throw refuse(at, 'is international');
  }
}
