import {
  addDays,
  dateOf,
  dateParts,
  daysBetween,
  isBankingDay,
  nextBankingDay,
  type PlainDate,
} from '@estes/contracts';

/** The ACH network dates from the 1970s, so two-digit years run from 1970 to 2069. */
const FIRST_YEAR = 1970;
const HALF_A_YEAR_DAYS = 183;

export function readDate(yymmdd: string): PlainDate | undefined {
  if (!/^\d{6}$/.test(yymmdd)) return undefined;
  const year = 1900 + Number(yymmdd.slice(0, 2));
  const [month, day] = [Number(yymmdd.slice(2, 4)), Number(yymmdd.slice(4))];
  return dateOf(year < FIRST_YEAR ? year + 100 : year, month, day);
}

export function writeDate(date: PlainDate): string {
  const yymmdd = date.slice(2).replaceAll('-', '');
  if (readDate(yymmdd) !== date) throw new RangeError(`${date} is not between 1970 and 2069`);
  return yymmdd;
}

const newYearsDay = (year: number): PlainDate => `${year}-01-01` as PlainDate;

export function writeJulianDay(date: PlainDate): string {
  return String(daysBetween(newYearsDay(dateParts(date).year), date) + 1).padStart(3, '0');
}

/** A Julian day names no year. It is the one that puts the day nearest to `near`. */
export function readJulianDay(ddd: string, near: PlainDate): PlainDate | undefined {
  if (!/^\d{3}$/.test(ddd)) return undefined;
  const { year } = dateParts(near);
  return [year, year + 1, year - 1]
    .map((candidate) => addDays(newYearsDay(candidate), Number(ddd) - 1))
    .filter((date) => writeJulianDay(date) === ddd)
    .find((date) => Math.abs(daysBetween(near, date)) <= HALF_A_YEAR_DAYS);
}

export interface Settlement {
  readonly date: PlainDate;
  readonly source: 'settlementDay' | 'effectiveDate' | 'fileDate';
}

/**
 * When a batch settles. The operator's day governs, because that is when the money moves. Failing
 * that, the originator's date does. With neither, the batch settles at the first opportunity, as
 * an operator would settle it under the Nacha Operating Rules.
 */
export function settlementOf(
  batch: { readonly settlementDay: string; readonly effectiveDate: string },
  fileDate: PlainDate,
): Settlement {
  const on = (date: PlainDate, source: Settlement['source']): Settlement => ({
    date: isBankingDay(date) ? date : nextBankingDay(date),
    source,
  });
  const settled = readJulianDay(batch.settlementDay, fileDate);
  if (settled) return on(settled, 'settlementDay');
  const effective = readDate(batch.effectiveDate);
  return effective ? on(effective, 'effectiveDate') : on(fileDate, 'fileDate');
}
