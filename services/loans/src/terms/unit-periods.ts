/** Time as 12 CFR part 1026, appendix J, paragraph (b) counts it. */
import { addMonths, daysBetween, loans, type PlainDate } from '@estes/contracts';
import { isMonthEnd, PERIODS_A_YEAR, weekDaysOf } from '../dues/calendar.ts';

export interface Period {
  readonly unit: 'day' | 'week' | 'semimonth' | 'month';
  readonly count: number;
}

/** Whole unit periods, and the fraction `part / of` of another. */
export interface Span {
  readonly whole: number;
  readonly part: number;
  readonly of: number;
}

const YEAR: Period = { unit: 'month', count: 12 };
const DAYS = { day: 1, week: 7, semimonth: 15, month: 30 };

const daysIn = ({ unit, count }: Period): number => DAYS[unit] * count;

export const isSame = (a: Period, b: Period): boolean => a.unit === b.unit && a.count === b.count;

export const nameOf = ({ unit, count }: Period): string =>
  `${count} ${unit}${count === 1 ? '' : 's'}`;

/** How many there are in a year, as a fraction. */
export function perYear({ unit, count }: Period): [number, number] {
  return [{ day: 365, week: 52, semimonth: 24, month: 12 }[unit], count];
}

export function periodOfInterval(interval: loans.Interval): Period {
  const days = weekDaysOf(interval);
  if (days) return { unit: 'week', count: days / 7 };
  if (interval === 'semimonthly') return { unit: 'semimonth', count: 1 };
  return { unit: 'month', count: 12 / PERIODS_A_YEAR[interval] };
}

/** Full months measured back from the later date, and the days that are left before them. */
function monthsBack(from: PlainDate, to: PlainDate): { months: number; days: number } {
  const months = loans.monthsBetween(from, to);
  const isWhole = addMonths(from, months) === to || (isMonthEnd(from) && isMonthEnd(to));
  if (isWhole) return { months, days: 0 };
  const full = addMonths(to, -months) >= from ? months : months - 1;
  return { months: full, days: daysBetween(from, addMonths(to, -full)) };
}

/** Whether two dates can be taken as one such period apart. */
export function isApart(period: Period, from: PlainDate, to: PlainDate): boolean {
  const days = daysBetween(from, to);
  if (period.unit === 'semimonth') return days >= 13 && days <= 16;
  if (period.unit !== 'month') return days === daysIn(period);
  const back = monthsBack(from, to);
  return back.months === period.count && back.days === 0;
}

export function periodBetween(from: PlainDate, to: PlainDate): Period {
  const [{ months, days: odd }, days] = [monthsBack(from, to), daysBetween(from, to)];
  if (odd === 0 && months > 0) return { unit: 'month', count: months };
  return days % 7 === 0 ? { unit: 'week', count: days / 7 } : { unit: 'day', count: days };
}

/** (b)(4): the commonest period, the shorter of two as common, or else the nearest to their mean. */
export function unitPeriodOf(periods: readonly Period[]): Period {
  const [only] = periods;
  if (only && periods.length === 1) {
    if (only.unit === 'month') return only.count < 12 ? only : YEAR;
    return daysIn(only) < 365 ? { unit: 'day', count: daysIn(only) } : YEAR;
  }
  const counts = new Map<string, { period: Period; times: number }>();
  for (const period of periods.filter((each) => daysIn(each) <= 365)) {
    counts.set(nameOf(period), { period, times: (counts.get(nameOf(period))?.times ?? 0) + 1 });
  }
  const [commonest] = [...counts.values()].sort(
    (a, b) => b.times - a.times || daysIn(a.period) - daysIn(b.period),
  );
  if (commonest && commonest.times > 1) return commonest.period;

  const mean = periods.reduce((sum, each) => sum + daysIn(each), 0) / periods.length;
  const multiples = (unit: Period['unit'], length: number): Period[] =>
    Array.from({ length }, (_, at) => ({ unit, count: at + 1 }));
  const standard = [multiples('day', 1), multiples('week', 51), multiples('semimonth', 1)].flat();
  const gap = (period: Period): number => Math.abs(daysIn(period) - mean);
  const nearest = [...standard, ...multiples('month', 12)].sort(
    (a, b) => gap(a) - gap(b) || daysIn(a) - daysIn(b),
  );
  return nearest[0] ?? YEAR;
}

/** (b)(5) */
export function spanOf(unit: Period, from: PlainDate, to: PlainDate): Span {
  const { months, days } = monthsBack(from, to);
  if (isSame(unit, YEAR)) {
    const whole = Math.floor(months / 12);
    if (days === 0) return { whole, part: months % 12, of: 12 };
    return { whole, part: daysBetween(from, addMonths(to, -12 * whole)), of: 365 };
  }
  const byMonths = unit.unit === 'month' || unit.unit === 'semimonth';
  const length = byMonths ? months * 30 + days : daysBetween(from, to);
  const of = daysIn(unit);
  return { whole: Math.floor(length / of), part: length % of, of };
}
