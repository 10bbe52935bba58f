const [SUNDAY, MONDAY, THURSDAY, SATURDAY] = [0, 1, 4, 6];

const dayOfWeek = (date) => new Date(date).getUTCDay();

export function plusDays(date, days) {
  const moved = new Date(date);
  moved.setUTCDate(moved.getUTCDate() + days);
  return moved.toISOString().slice(0, 10);
}

function firstFrom(date, fits) {
  return fits(date) ? date : firstFrom(plusDays(date, 1), fits);
}

/** The Reserve Banks keep a Sunday's holiday on the Monday, and do not move a Saturday's. */
export function federalHolidays(year) {
  const fixed = (day) => firstFrom(`${year}-${day}`, (date) => dayOfWeek(date) !== SUNDAY);
  const first = (weekday, day) =>
    firstFrom(`${year}-${day}`, (date) => dayOfWeek(date) === weekday);
  return [
    ...['01-01', '06-19', '07-04', '11-11', '12-25'].map(fixed),
    ...['01-15', '02-15', '05-25', '09-01', '10-08'].map((day) => first(MONDAY, day)),
    first(THURSDAY, '11-22'),
  ].sort();
}

export const isFederalHoliday = (date) => federalHolidays(date.slice(0, 4)).includes(date);

function isOpen({ openSaturdays = false, closedOnFederalHolidays = true, holidays = [] }, date) {
  if (dayOfWeek(date) === SUNDAY || holidays.includes(date)) return false;
  if (dayOfWeek(date) === SATURDAY && !openSaturdays) return false;
  return !closedOnFederalHolidays || !isFederalHoliday(date);
}

/** The Federal Reserve's calendar, whatever the credit union's own. */
export const bankingDayFrom = (date) => firstFrom(date, (day) => isOpen({}, day));

export const businessDateAfter = (calendar, date) =>
  firstFrom(plusDays(date, 1), (day) => isOpen(calendar, day));
