import { dateParts, daysBetween, type PlainDate } from '@estes/contracts';

export const RETENTION = { days: 14, monthEnds: 18, yearEnds: 7 };

export interface Dated {
  /** The business date that was open when the backup was taken. */
  readonly date: PlainDate;
  readonly takenAt: Date;
}

function monthOf(date: PlainDate): number {
  const { year, month } = dateParts(date);
  return year * 12 + month;
}

export function latestOf<T extends Dated>(backups: readonly T[]): T | undefined {
  return backups.toSorted((a, b) => a.takenAt.getTime() - b.takenAt.getTime()).at(-1);
}

/**
 * The backups of one credit union that need no longer be kept. A month's end is in the backups of
 * the first date after it. Age counts from the latest backup and not from today, so a credit union
 * whose backups have stopped does not then lose the ones that it has.
 */
export function expired<T extends Dated>(backups: readonly T[]): T[] {
  const now = latestOf(backups)?.date;
  if (now === undefined) return [];
  const opens = (date: PlainDate, periodOf: (date: PlainDate) => number): boolean =>
    !backups.some((other) => other.date < date && periodOf(other.date) === periodOf(date));
  const yearOf = (date: PlainDate): number => dateParts(date).year;

  return backups.filter(({ date }) => {
    const isRecent = daysBetween(date, now) < RETENTION.days;
    const isMonthEnd = monthOf(now) - monthOf(date) < RETENTION.monthEnds && opens(date, monthOf);
    const isYearEnd = yearOf(now) - yearOf(date) < RETENTION.yearEnds && opens(date, yearOf);
    return !isRecent && !isMonthEnd && !isYearEnd;
  });
}
