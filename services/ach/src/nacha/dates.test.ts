import { readDate, settlementOf, writeDate, writeJulianDay } from './dates.ts';
import { on } from './files.fixture.ts';

test.each`
  why                                 | file            | day      | effective   | date            | source
  ${"the operator's day governs"}     | ${'2027-03-04'} | ${'067'} | ${'270305'} | ${'2027-03-08'} | ${'settlementDay'}
  ${'a day early in the next year'}   | ${'2026-12-31'} | ${'004'} | ${'261231'} | ${'2027-01-04'} | ${'settlementDay'}
  ${'a day late in the year before'}  | ${'2027-01-04'} | ${'365'} | ${''}       | ${'2026-12-31'} | ${'settlementDay'}
  ${'day 366 of a leap year'}         | ${'2025-01-02'} | ${'366'} | ${''}       | ${'2024-12-31'} | ${'settlementDay'}
  ${'a Saturday rolls forward'}       | ${'2027-03-04'} | ${'065'} | ${''}       | ${'2027-03-08'} | ${'settlementDay'}
  ${'day 366 with no leap year near'} | ${'2027-03-04'} | ${'366'} | ${'270305'} | ${'2027-03-05'} | ${'effectiveDate'}
  ${'day 000'}                        | ${'2027-03-04'} | ${'000'} | ${'270305'} | ${'2027-03-05'} | ${'effectiveDate'}
  ${'a weekend and then a holiday'}   | ${'2027-07-01'} | ${''}    | ${'270703'} | ${'2027-07-06'} | ${'effectiveDate'}
  ${'February 30'}                    | ${'2027-03-04'} | ${''}    | ${'270230'} | ${'2027-03-04'} | ${'fileDate'}
  ${'no date, in a file from Sunday'} | ${'2027-03-07'} | ${'ABC'} | ${''}       | ${'2027-03-08'} | ${'fileDate'}
`('settlement: $why', ({ file, day, effective, date, source }) => {
  const batch = { settlementDay: day, effectiveDate: effective };
  expect(settlementOf(batch, on(file))).toEqual({ date, source });
});

test('two-digit years run from 1970 to 2069', () => {
  expect([readDate('700101'), readDate('691231')]).toEqual(['1970-01-01', '2069-12-31']);
  expect(() => writeDate(on('2070-01-01'))).toThrow(RangeError);
});

test('a Julian day counts the leap day', () => {
  expect([on('2027-03-01'), on('2028-03-01')].map(writeJulianDay)).toEqual(['060', '061']);
});
