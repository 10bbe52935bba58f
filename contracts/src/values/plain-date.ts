import { DateTime, IANAZone } from 'luxon';
import { z } from 'zod';

/** A day on a calendar as `YYYY-MM-DD`, with no time or zone. Compare with `<` and `===`. */
export type PlainDate = string & z.$brand<'PlainDate'>;

const OUT_OF_RANGE = 'must fall between 1880 and 2199';

export const plainDate = z.iso
  .date('must be a real date written YYYY-MM-DD')
  .refine((date) => date >= '1880' && date < '2200', OUT_OF_RANGE)
  .brand<'PlainDate'>();

/** Leaves room for every date that is reckoned from it, such as the next one. */
export const firstBusinessDate = plainDate.refine(
  (date) => date >= '1970' && date < '2100',
  'must fall between 1970 and 2099',
);

const moment = z
  .date()
  .min(new Date('1880'), OUT_OF_RANGE)
  .max(Date.UTC(2200) - 1, OUT_OF_RANGE);

/** A moment in time. It travels as UTC text. */
export const instant = z.codec(z.iso.datetime({ offset: true }), moment, {
  decode: (text) => new Date(text),
  encode: (date) => date.toISOString(),
});

/** Spares the usual names the making of a formatter, which is slow. Aliases are not listed. */
const LISTED_ZONES = new Set(Intl.supportedValuesOf('timeZone'));

export const timeZone = z
  .string()
  .max(64)
  .refine(
    (name) => LISTED_ZONES.has(name) || IANAZone.isValidZone(name),
    'must be a time zone such as "America/Denver"',
  );

export const DAY_MS = 86_400_000;

export function parseDate(text: string): PlainDate | undefined {
  return plainDate.safeParse(text).data;
}

/** The date with these parts, unless there is none, as with February 30. */
export function dateOf(year: number, month: number, day: number): PlainDate | undefined {
  const twoDigits = (part: number): string => String(part).padStart(2, '0');
  return parseDate(`${year}-${twoDigits(month)}-${twoDigits(day)}`);
}

export function dateParts(date: PlainDate): { year: number; month: number; day: number } {
  return { year: +date.slice(0, 4), month: +date.slice(5, 7), day: +date.slice(8, 10) };
}

export function addDays(date: PlainDate, days: number): PlainDate {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10) as PlainDate;
}

/** The same day that many months on, or the last of a month that has no such day. */
export function addMonths(date: PlainDate, months: number): PlainDate {
  const { year, month, day } = dateParts(date);
  const lastDay = new Date(Date.UTC(year, month + months, 0)).getUTCDate();
  const moved = new Date(Date.UTC(year, month + months - 1, Math.min(day, lastDay)));
  return moved.toISOString().slice(0, 10) as PlainDate;
}

/** That day of the date's month, or the last of a month that has no such day. */
export function onDayOfMonth(date: PlainDate, day: number): PlainDate {
  const first = addDays(date, 1 - dateParts(date).day);
  return addDays(first, Math.min(day, daysBetween(first, addMonths(first, 1))) - 1);
}

export function daysBetween(from: PlainDate, to: PlainDate): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MS;
}

const WEEKDAYS = [
  'sunday',
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
] as const;
export type Weekday = (typeof WEEKDAYS)[number];

export function weekday(date: PlainDate): Weekday {
  return WEEKDAYS[new Date(date).getUTCDay()] as Weekday;
}

/** The date on the wall calendar in `zone` at that moment. */
export function localDate(at: Date, zone: string): PlainDate {
  return DateTime.fromJSDate(at, { zone }).toISODate() as PlainDate;
}

/** The moment at which that date begins in `zone`. */
export function startOfDay(date: PlainDate, zone: string): Date {
  return DateTime.fromISO(date, { zone }).toJSDate();
}
