import { addDays, daysBetween } from '@estes/contracts';
import fc from 'fast-check';
import { USUAL_PROFILE } from '../products/products.ts';
import { convertedCertificate } from './converted.ts';
import { earningAfter, earningFrom, owedOn, penaltyOn, percentOf, rounded } from './interest.ts';
import { interestDateAfter, maturityOf, noticeDueOn } from './schedule.ts';

const SIMPLE = { rate: '4', basis: 'actual_365', compounding: 'none' };
const earned = (method, from, to, balance = 10_000_00n) =>
  rounded(owedOn(to, { ...SIMPLE, ...method }, { balance, earning: earningFrom(from) }));

test.each([
  ['actual_365', 'none', 33_97n],
  ['30_360', 'none', 33_33n],
  ['actual_360', 'none', 34_44n],
  ['actual_365', 'daily', 34_03n],
])('10,000 at 4%% for a 31-day month, %s with %s compounding', (basis, compounding, cents) => {
  expect(earned({ basis, compounding }, '2027-03-01', '2027-04-01')).toBe(cents);
});

test('a leap day counts in a period that crosses New Year', () => {
  expect(earned({ rate: '6' }, '2023-12-01', '2024-03-01')).toBe(149_59n);
});

test('on 30/360, February is as long as any month', () => {
  expect(earned({ basis: '30_360' }, '2027-01-31', '2027-02-28')).toBe(33_33n);
  expect(earned({ basis: '30_360' }, '2027-02-28', '2027-03-31')).toBe(33_33n);
});

test('half a cent rounds up', () => {
  expect(earned({ rate: '3.65' }, '2027-03-01', '2027-03-02', 50_00n)).toBe(1n);
  expect(earned({ rate: '3.65' }, '2027-03-01', '2027-03-02', 49_99n)).toBe(0n);
  expect([percentOf(522_82n, '24'), percentOf(10_00n, '24')]).toEqual([125_48n, 2_40n]);
});

test('interest equals a day-by-day sum in exact fractions, whatever is posted and when', () => {
  const change = fc.record({ day: fc.nat(120), amount: fc.bigInt(-100_000_00n, 100_000_00n) });
  const cases = fc.record({
    opening: fc.bigInt(1_000_000_00n, 9_000_000_000_00n),
    basisPoints: fc.integer({ min: 0, max: 2000 }),
    changes: fc.array(change, { maxLength: 8 }),
    days: fc.nat(100),
    compounding: fc.constantFrom('none', 'daily'),
  });
  fc.assert(
    fc.property(cases, ({ opening, basisPoints, changes, days, compounding }) => {
      const [rate, year] = [BigInt(basisPoints), 365n * 10_000n];
      let [balance, owed, scale] = [opening, 0n, 1n];
      for (let day = 0; day < days; day++) {
        for (const each of changes) if (each.day === day) balance += each.amount;
        owed = owed * year + (balance * scale + (compounding === 'daily' ? owed : 0n)) * rate;
        scale *= year;
      }

      const holding = { balance: opening, earning: earningFrom('2028-01-15') };
      for (const { day, amount } of changes) {
        holding.balance += amount;
        const on = addDays('2028-01-15', day);
        holding.earning = earningAfter(holding.earning, { on, amount, code: 103 });
      }
      const method = { ...SIMPLE, compounding, rate: (basisPoints / 100).toFixed(2) };
      expect(rounded(owedOn(addDays('2028-01-15', days), method, holding))).toBe(
        (2n * owed + scale) / (2n * scale),
      );
    }),
    { seed: 707, numRuns: 300 },
  );
});

test.each([
  ['original_amount', 90, 98_63n],
  ['balance', 90, 78_90n],
  ['amount_withdrawn', 90, 9_86n],
  ['original_amount', 30, 32_88n],
  ['original_amount', 180, 197_26n],
  ['original_amount', 365, 400_00n],
])('a penalty on the %s for %i days', (on, days, cents) => {
  const terms = { rate: '4', originalAmount: 10_000_00n, penalty: { days, on } };

  expect(penaltyOn(terms, { balance: 8_000_00n, withdrawn: 1_000_00n })).toBe(cents);
});

function scheduleOf(terms) {
  const dates = [];
  for (let date = terms.issuedOn; date < terms.maturesOn; dates.push(date)) {
    date = interestDateAfter(date, terms);
  }
  return dates;
}

test.each([
  ['monthly', 'anniversary', '2027-04-30', ['2027-02-28', '2027-03-31', '2027-04-30']],
  ['monthly', 'period_start', '2027-03-15', ['2027-02-01', '2027-03-01', '2027-03-15']],
  ['quarterly', 'period_end', '2027-07-31', ['2027-03-31', '2027-06-30', '2027-07-31']],
  ['semiannually', 'anniversary', '2028-01-31', ['2027-07-31', '2028-01-31']],
  ['annually', 'period_end', '2028-01-31', ['2027-12-31', '2028-01-31']],
  ['at_maturity', 'period_end', '2029-01-31', ['2029-01-31']],
])('issued on January 31 and paid %s, on the %s', (frequency, paidOn, maturesOn, dates) => {
  expect(scheduleOf({ issuedOn: '2027-01-31', maturesOn, frequency, paidOn })).toEqual(dates);
});

test('every schedule ends at maturity, with no gap longer than its period', () => {
  const longest = { monthly: 31, quarterly: 92, semiannually: 184, annually: 366 };
  const cases = fc.record({
    issuedOn: fc.nat(1500).map((days) => addDays('2027-01-01', days)),
    length: fc.integer({ min: 7, max: 1900 }),
    frequency: fc.constantFrom(...Object.keys(longest)),
    paidOn: fc.constantFrom('anniversary', 'period_end', 'period_start'),
  });
  fc.assert(
    fc.property(cases, (terms) => {
      const maturesOn = maturityOf(terms.issuedOn, { ...terms, unit: 'days' });
      const dates = scheduleOf({ ...terms, maturesOn });
      const gaps = dates.map((date, at) => daysBetween(dates[at - 1] ?? terms.issuedOn, date));
      expect(dates.at(-1)).toBe(maturesOn);
      expect(Math.min(...gaps)).toBeGreaterThan(0);
      expect(Math.max(...gaps)).toBeLessThanOrEqual(longest[terms.frequency]);
    }),
    { seed: 707 },
  );
});

test.each([
  ['2027-06-30', 'renew', 10, '2028-06-20'],
  ['2027-06-30', 'renew', 4, '2028-05-31'],
  ['2028-05-30', 'renew', 10, null],
  ['2027-06-29', 'to_share', 10, '2028-06-20'],
  ['2027-06-30', 'to_share', 10, null],
])(
  'notice for one issued %s that is to %s, with %i days of grace',
  (issuedOn, atMaturity, graceDays, due) => {
    expect(noticeDueOn({ issuedOn, maturesOn: '2028-06-30', atMaturity, graceDays })).toBe(due);
  },
);

test('a converted certificate goes on from what it had accrued', () => {
  const { certificate, earning } = convertedCertificate(
    USUAL_PROFILE,
    { number: 'A1', issuedOn: '2026-11-20', originalAmount: 10_000_00n, rate: '3.65' },
    { asOf: '2027-03-05', accrued: 13_00n },
  );

  expect(certificate).toMatchObject({ maturesOn: '2027-11-20', nextInterestOn: '2027-03-20' });
  expect(rounded(owedOn('2027-03-20', certificate, { balance: 10_000_00n, earning }))).toBe(28_00n);
});
