import type { z } from 'zod';
import { dateOf, plainDate } from '../values/plain-date.ts';
import { Unreadable, type Cell, type Form } from './cell.ts';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

/** A time of day says nothing against the date, unless it has a zone and is not midnight. */
const TIME = /[T ](00:00(:00(\.0+)?)?(Z|[+-]00:?00)|\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?)$/i;

const WAYS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)$/,
  /^(?<month>\d\d?)[-/](?<day>\d\d?)[-/](?<year>\d{4}|\d\d)$/,
  // No month begins with 18 to 21, so eight bare digits can be read in only one way.
  /^(?<year>(?:1[89]|2[01])\d\d)(?<month>\d\d)(?<day>\d\d)$/,
  /^(?<month>\d\d)(?<day>\d\d)(?<year>\d{4})$/,
  /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4}|\d\d)$/i,
  /^(?<day>\d\d?)[- ](?<month>[a-z]{3,9})[- ](?<year>\d{4}|\d\d)$/i,
];

const monthNumber = (month: string): number =>
  Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;

function readDate({ text }: Cell): string | Unreadable {
  const written = text.replace(TIME, '');
  for (const way of WAYS) {
    const { year, month = '', day } = way.exec(written)?.groups ?? {};
    if (!year) continue;
    if (year.length < 4) return new Unreadable('has a two-digit year; write all four');
    const date = dateOf(Number(year), monthNumber(month), Number(day));
    if (date) return date;
    const mayBeDayFirst = dateOf(Number(year), Number(day), Number(month)) !== undefined;
    return new Unreadable(
      mayBeDayFirst
        ? 'seems to have its day before its month; write every date as MM/DD/YYYY or YYYY-MM-DD'
        : 'must be a real date between 1880 and 2199',
    );
  }
  return new Unreadable(
    /^\d{1,5}(\.\d+)?$/.test(written)
      ? "may be a spreadsheet's count of days; format the column as a date"
      : 'must be a date written MM/DD/YYYY or YYYY-MM-DD',
  );
}

export const date: Form<typeof plainDate> = { shape: plainDate, read: readDate };

const MONTH_WAYS = [
  /^(?<month>\d\d?)[-/](?:20)?(?<year>\d\d)$/,
  /^20(?<year>\d\d)-(?<month>\d\d)$/,
  /^(?<year>\d\d)(?<month>\d\d)$/,
];

/** A card's last month, which becomes `YYMM`. */
export function month<S extends z.ZodType>(shape: S): Form<S> {
  return {
    shape,
    read({ type, text }) {
      // A spreadsheet reads 12/2030 as the first of that month, but 12/30 as a day of this year.
      const written = type === 'date' ? text.replace(/-01$/, '') : text;
      const found = MONTH_WAYS.map((way) => way.exec(written)?.groups).find(Boolean);
      const { year, month = '' } = found ?? {};
      if (year && Number(month) >= 1 && Number(month) <= 12) return year + month.padStart(2, '0');
      return new Unreadable('must be a month written MM/YYYY, MM/YY or YYMM, and kept as text');
    },
  };
}
