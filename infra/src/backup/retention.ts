import { dateParts, daysBetween, type PlainDate } from '@estes/contracts';

export const RETENTION = { days: 14, monthEnds: 18, yearEnds: 7 };

export interface Dated {
  /** The business date that was open when the backup was taken. */
  readonly date: PlainDate;
  readonly takenAt: Date;
}

const yearOf = (date: PlainDate): number => dateParts(date).year;
const monthOf = (date: PlainDate): number => yearOf(date) * 12 + dateParts(date).month;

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
  const dates = backups.map(({ date }) => date).sort();
  const firstsOf = (periodOf: (date: PlainDate) => number, periods: number): PlainDate[] =>
    dates.filter((date, at) => {
      const before = dates[at - 1];
      const isFirst = before === undefined || periodOf(before) < periodOf(date);
      return isFirst && periodOf(now) - periodOf(date) < periods;
    });
  const ends = new Set([
    ...firstsOf(monthOf, RETENTION.monthEnds),
    ...firstsOf(yearOf, RETENTION.yearEnds),
  ]);
  return backups.filter(({ date }) => !ends.has(date) && daysBetween(date, now) >= RETENTION.days);
}
