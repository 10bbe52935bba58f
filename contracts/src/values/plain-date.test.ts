import fc from 'fast-check';
import { addDays, dateOf, daysBetween, localDate, parseDate, weekday } from './plain-date.ts';

test('a period across New Year counts its leap day', () => {
  expect(daysBetween('2023-12-01', '2024-03-01')).toBe(91);
  expect(addDays('2024-02-28', 1)).toBe('2024-02-29');
  expect(addDays('2100-02-28', 1)).toBe('2100-03-01');
});

test('only real dates are read', () => {
  expect(dateOf(2024, 2, 29)).toBe('2024-02-29');
  expect(dateOf(2023, 2, 29)).toBeUndefined();
  for (const text of ['2026-13-01', '03/05/2026', '2026-3-5', '0000-01-01']) {
    expect(parseDate(text)).toBeUndefined();
  }
});

test('adding days and counting them agree', () => {
  fc.assert(
    fc.property(fc.integer({ min: -40_000, max: 40_000 }), (days) => {
      expect(daysBetween('2026-03-08', addDays('2026-03-08', days))).toBe(days);
    }),
  );
});

test('weekdays', () => {
  expect(['2016-05-05', '2026-03-02'].map(weekday)).toEqual(['thursday', 'monday']);
});

test('the local date follows the zone and its daylight saving', () => {
  expect(localDate(new Date('2026-01-15T06:30:00Z'), 'America/Denver')).toBe('2026-01-14');
  expect(localDate(new Date('2026-07-15T06:30:00Z'), 'America/Denver')).toBe('2026-07-15');
});
