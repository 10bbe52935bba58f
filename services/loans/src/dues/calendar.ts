/** Due dates are always counted from the first, so that a short month causes no drift. */
import {
  addDays,
  addMonths,
  dateParts,
  daysBetween,
  onDayOfMonth,
  type loans,
  type PlainDate,
} from '@estes/contracts';

export interface Calendar {
  readonly firstDueOn: PlainDate;
  readonly frequency: loans.Frequency;
  readonly seasonalSkip: loans.SeasonalSkip | null;
}

export const PERIODS_A_YEAR: Record<loans.Frequency | loans.Interval, number> = {
  ...{ weekly: 52, biweekly: 26, four_weekly: 13, semimonthly: 24, monthly: 12, bimonthly: 6 },
  ...{ quarterly: 4, semiannual: 2, annual: 1, single: 1 },
};

/** The days in a period of whole weeks. Others are counted in months. */
export function weekDaysOf(interval: loans.Frequency | loans.Interval): number | undefined {
  const periods = PERIODS_A_YEAR[interval];
  return periods % 13 === 0 ? 364 / periods : undefined;
}

export const isMonthEnd = (date: PlainDate): boolean => onDayOfMonth(date, 31) === date;

function halfMonthsOn(first: PlainDate, count: number): PlainDate {
  const { day } = dateParts(first);
  const early = day <= 15 ? day : day - 15;
  const days = isMonthEnd(first) ? [15, 31] : [early, early + 15];
  const half = count + (day > 15 ? 1 : 0);
  const month = addMonths(onDayOfMonth(first, 1), Math.floor(half / 2));
  return onDayOfMonth(month, days[half % 2] ?? day);
}

export function periodsOn(
  first: PlainDate,
  interval: loans.Frequency | loans.Interval,
  count: number,
): PlainDate {
  if (interval === 'single') return first;
  if (interval === 'semimonthly') return halfMonthsOn(first, count);
  const days = weekDaysOf(interval);
  if (days) return addDays(first, days * count);
  return addMonths(first, (12 / PERIODS_A_YEAR[interval]) * count);
}

/** How many of the dates come before `date`, whatever the season. */
export function periodsBefore({ firstDueOn, frequency }: Calendar, date: PlainDate): number {
  if (date <= firstDueOn) return 0;
  if (frequency === 'single') return 1;
  const periodDays = weekDaysOf(frequency) ?? 365.25 / PERIODS_A_YEAR[frequency];
  let count = Math.max(0, Math.floor(daysBetween(firstDueOn, date) / periodDays) - 1);
  while (periodsOn(firstDueOn, frequency, count) < date) count++;
  return count;
}

/** Each year's skipped periods, as the first and the one after the last. It never ends. */
function* seasons(calendar: Calendar, skip: loans.SeasonalSkip): Generator<[number, number]> {
  const { month } = dateParts(calendar.firstDueOn);
  const lastYears = addMonths(onDayOfMonth(calendar.firstDueOn, 1), skip.firstMonth - month - 12);
  for (let start = lastYears; ; start = addMonths(start, 12)) {
    yield [periodsBefore(calendar, start), periodsBefore(calendar, addMonths(start, skip.months))];
  }
}

/** The period in which installment `index` falls. Both count from 0. */
export function periodOf(calendar: Calendar, index: number): number {
  if (!calendar.seasonalSkip) return index;
  let period = index;
  for (const [from, until] of seasons(calendar, calendar.seasonalSkip)) {
    if (period < from) break;
    period += until - from;
  }
  return period;
}

/** No date can be stored much beyond it, and a large sum on a small payment is paid further ahead. */
export const END_OF_TIME = '2199-01-01' as PlainDate;
const YEARS_OF_ALL_DATES = 320;

export function dueDate(calendar: Calendar, index: number): PlainDate {
  const { firstDueOn, frequency } = calendar;
  const most = YEARS_OF_ALL_DATES * PERIODS_A_YEAR[frequency];
  const period = Math.min(periodOf(calendar, Math.min(index, most)), most);
  const date = periodsOn(firstDueOn, frequency, period);
  return date < END_OF_TIME ? date : END_OF_TIME;
}

/** How many due dates come before `date`. */
export function dueBefore(calendar: Calendar, date: PlainDate): number {
  const periods = periodsBefore(calendar, date);
  if (!calendar.seasonalSkip) return periods;
  let count = periods;
  for (const [from, until] of seasons(calendar, calendar.seasonalSkip)) {
    if (periods <= from) break;
    count -= Math.min(until, periods) - from;
  }
  return count;
}

/** The due dates from `from` up to `until`, which is left out. */
export function dueDatesIn(calendar: Calendar, from: PlainDate, until: PlainDate): PlainDate[] {
  const first = dueBefore(calendar, from);
  const length = Math.max(0, dueBefore(calendar, until) - first);
  return Array.from({ length }, (_, at) => dueDate(calendar, first + at));
}
