import {
  addDays,
  isFederalHoliday,
  weekday,
  type PlainDate,
  type scheduling,
} from '@estes/contracts';

function isOpen(calendar: scheduling.Calendar, date: PlainDate): boolean {
  if (weekday(date) === 'sunday' || calendar.holidays.includes(date)) return false;
  if (weekday(date) === 'saturday' && !calendar.openSaturdays) return false;
  return !(calendar.closedOnFederalHolidays && isFederalHoliday(date));
}

export function nextBusinessDate(calendar: scheduling.Calendar, after: PlainDate): PlainDate {
  let date = addDays(after, 1);
  while (!isOpen(calendar, date)) date = addDays(date, 1);
  return date;
}
