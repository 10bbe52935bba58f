import { addDays, dateParts, weekday, type PlainDate, type Weekday } from './plain-date.ts';

type Holiday = { readonly month: number; readonly since?: number } & (
  { readonly day: number } | { readonly weekday: Weekday; readonly week: number | 'last' }
);

/** The legal public holidays of 5 U.S.C. 6103(a). */
const HOLIDAYS: Readonly<Record<string, Holiday>> = {
  newYearsDay: { month: 1, day: 1 },
  martinLutherKingDay: { month: 1, weekday: 'monday', week: 3, since: 1986 },
  washingtonsBirthday: { month: 2, weekday: 'monday', week: 3 },
  memorialDay: { month: 5, weekday: 'monday', week: 'last' },
  // The first fell on a Saturday, so the Reserve Banks first closed for it in 2022.
  juneteenth: { month: 6, day: 19, since: 2021 },
  independenceDay: { month: 7, day: 4 },
  laborDay: { month: 9, weekday: 'monday', week: 1 },
  columbusDay: { month: 10, weekday: 'monday', week: 2 },
  veteransDay: { month: 11, day: 11 },
  thanksgivingDay: { month: 11, weekday: 'thursday', week: 4 },
  christmasDay: { month: 12, day: 25 },
};

function fallsOn(holiday: Holiday, date: PlainDate): boolean {
  const { year, month, day } = dateParts(date);
  if (month !== holiday.month || year < (holiday.since ?? 0)) return false;
  if ('day' in holiday) {
    return day === holiday.day || (day === holiday.day + 1 && weekday(date) === 'monday');
  }
  if (weekday(date) !== holiday.weekday) return false;
  if (holiday.week === 'last') return dateParts(addDays(date, 7)).month !== month;
  return Math.ceil(day / 7) === holiday.week;
}

/**
 * True on a holiday itself, and on the Monday after one that falls on a Sunday. Unlike federal
 * offices, the Reserve Banks stay open on the Friday before one that falls on a Saturday.
 */
export function isFederalHoliday(date: PlainDate): boolean {
  return Object.values(HOLIDAYS).some((holiday) => fallsOn(holiday, date));
}

/** A day on which the Federal Reserve settles payments, whatever a credit union's own hours. */
export function isBankingDay(date: PlainDate): boolean {
  const day = weekday(date);
  return day !== 'saturday' && day !== 'sunday' && !isFederalHoliday(date);
}

/** The first banking day after `date`. */
export function nextBankingDay(date: PlainDate): PlainDate {
  return addBankingDays(date, 1);
}

/** Counts from the day after `date`, or back from the day before. Zero gives `date` itself. */
export function addBankingDays(date: PlainDate, days: number): PlainDate {
  if (!Number.isInteger(days)) throw new RangeError(`${days} is not a whole number of days`);
  let reached = date;
  for (let left = Math.abs(days); left > 0;) {
    reached = addDays(reached, Math.sign(days));
    if (isBankingDay(reached)) left--;
  }
  return reached;
}
