import { addBankingDays, isBankingDay, isFederalHoliday, nextBankingDay } from './banking-days.ts';
import { addDays, plainDate, weekday, type PlainDate } from './plain-date.ts';

const on = (date: string): PlainDate => plainDate.parse(date);

function closedWeekdays(year: number): string {
  return Array.from({ length: 366 }, (_, day) => addDays(on(`${year}-01-01`), day))
    .filter((date) => date.startsWith(String(year)) && !weekday(date).startsWith('s'))
    .filter((date) => !isBankingDay(date))
    .map((date) => date.slice(5))
    .join(' ');
}

test.each([
  [2020, '01-01 01-20 02-17 05-25 09-07 10-12 11-11 11-26 12-25'],
  [2021, '01-01 01-18 02-15 05-31 07-05 09-06 10-11 11-11 11-25'],
  [2022, '01-17 02-21 05-30 06-20 07-04 09-05 10-10 11-11 11-24 12-26'],
  [2023, '01-02 01-16 02-20 05-29 06-19 07-04 09-04 10-09 11-23 12-25'],
  [2027, '01-01 01-18 02-15 05-31 07-05 09-06 10-11 11-11 11-25'],
])('in %i the Reserve Banks close on these weekdays: %s', (year, closed) => {
  expect(closedWeekdays(year)).toBe(closed);
});

test('Christmas on a Saturday is a holiday, and the Friday before is not', () => {
  expect(isFederalHoliday(on('2027-12-25'))).toBe(true);
  expect(isFederalHoliday(on('2027-12-24'))).toBe(false);
});

test('the next banking day skips a weekend and a holiday together', () => {
  expect(nextBankingDay(on('2027-07-02'))).toBe('2027-07-06');
});

test.each([
  ['2016-05-05', 2, '2016-05-09'],
  ['2016-05-07', 1, '2016-05-09'],
  ['2016-05-07', 0, '2016-05-07'],
  ['2023-01-03', -1, '2022-12-30'],
])('%s plus %i banking days is %s', (from, days, reached) => {
  expect(addBankingDays(on(from), days)).toBe(reached);
});

test('a count that is no whole number is a bug', () => {
  expect(() => addBankingDays(on('2027-03-05'), Infinity)).toThrow(RangeError);
});
