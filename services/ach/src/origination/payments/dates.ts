/** When a payment may settle, when it goes to the credit union, and when a series repeats. */
import { addBankingDays, addDays, addMonths, dateParts, isBankingDay } from '@estes/contracts';
import { onDayOfMonth, Refusal, startOfDay } from '@estes/contracts';
import type { origination, PlainDate } from '@estes/contracts';

const HALF_HOUR_MS = 1_800_000;
const RELEASE_DAYS_AHEAD = 2;
const RELEASE_ZONE = 'America/New_York';
/** Clocks change on Sundays, so three hours after a banking day's midnight is always 03:00. */
const RELEASE_MS_AFTER_MIDNIGHT = 3 * 3_600_000;

interface Clock {
  readonly now: Date;
  readonly today: PlainDate;
}

/** The next banking day, or the second once today's files have gone or there are none. */
export function earliestDate({
  now,
  today,
  timeZone,
  cutoff,
}: Clock & { timeZone: string; cutoff: string | null }): PlainDate {
  const time = now.toLocaleTimeString('en-GB', { timeZone, hourCycle: 'h23' }).slice(0, 5);
  const isLate = !isBankingDay(today) || (cutoff !== null && time >= cutoff);
  return addBankingDays(today, isLate ? 2 : 1);
}

/** The first date that a company may ask for. */
export const firstDateFor = (
  { sameDay }: Pick<origination.Company, 'sameDay'>,
  desk: { today: PlainDate; earliest: PlainDate; sameDayOpen: boolean },
  asked: PlainDate,
): PlainDate => (sameDay && desk.sameDayOpen && asked <= desk.today ? desk.today : desk.earliest);

export function requireDate(
  date: PlainDate,
  { earliest, latest }: { earliest: PlainDate; latest: PlainDate },
): void {
  if (date >= earliest && date <= latest && isBankingDay(date)) return;
  const detail = `${date} is not a banking day from ${earliest} through ${latest}.`;
  throw new Refusal('effective_date_refused', detail);
}

export const releaseDateOf = (date: PlainDate): PlainDate =>
  addBankingDays(date, -RELEASE_DAYS_AHEAD);

/** At once for today, the next half hour for what is near, and otherwise early on its release date. */
export function releaseTimeOf(date: PlainDate, { now, today }: Clock): Date {
  if (date === today) return now;
  const releaseOn = releaseDateOf(date);
  if (releaseOn <= today) return new Date((Math.floor(+now / HALF_HOUR_MS) + 1) * HALF_HOUR_MS);
  return new Date(+startOfDay(releaseOn, RELEASE_ZONE) + RELEASE_MS_AFTER_MIDNIGHT);
}

type Series = Omit<origination.Series, 'adjustments' | 'occurrence'>;

/** Always counted from the first date, so that a short month or a holiday does not shift the rest. */
function nominalDate({ frequency, firstDate, secondDay = 15 }: Series, steps: number): PlainDate {
  switch (frequency) {
    case 'weekly':
      return addDays(firstDate, 7 * steps);
    case 'biweekly':
      return addDays(firstDate, 14 * steps);
    case 'monthly':
      return addMonths(firstDate, steps);
    case 'quarterly':
      return addMonths(firstDate, 3 * steps);
    case 'annually':
      return addMonths(firstDate, 12 * steps);
    case 'semimonthly': {
      if (steps % 2 === 0) return addMonths(firstDate, steps / 2);
      const wraps = secondDay < dateParts(firstDate).day;
      return onDayOfMonth(addMonths(firstDate, (steps - 1) / 2 + Number(wraps)), secondDay);
    }
  }
}

/** Off a banking day, wages come early and a debit late, since it may not precede its authorization. */
export function dateOfOccurrence(
  series: Series,
  occurrence: number,
  direction: origination.Direction,
): PlainDate | undefined {
  const date = nominalDate(series, occurrence - 1);
  if (occurrence > (series.count ?? Infinity) || date > (series.through ?? date)) return undefined;
  return isBankingDay(date) ? date : addBankingDays(date, direction === 'pay' ? -1 : 1);
}
