import { addDays } from '@estes/contracts';
import fc from 'fast-check';
import { apply } from '../actions/apply.ts';
import { lent, LINE, pay } from '../loan.fixture.ts';
import {
  amountDueOn,
  firstDelinquencyOn,
  inPayments,
  monthsLate,
  standingOn,
} from '../state/standing.ts';
import { dueBefore, dueDate } from './calendar.ts';

const datesOf = (frequency, firstDueOn, count, seasonalSkip = null) =>
  Array.from({ length: count }, (_, at) =>
    dueDate({ firstDueOn, frequency, seasonalSkip }, at + 1),
  );

test.each([
  ['weekly', '2026-12-25', ['2027-01-01', '2027-01-08']],
  ['biweekly', '2028-02-16', ['2028-03-01', '2028-03-15']],
  ['monthly', '2026-01-30', ['2026-02-28', '2026-03-30']],
  ['monthly', '2028-01-31', ['2028-02-29', '2028-03-31', '2028-04-30']],
  ['semimonthly', '2026-03-10', ['2026-03-25', '2026-04-10']],
  ['semimonthly', '2026-03-20', ['2026-04-05', '2026-04-20']],
  ['semimonthly', '2001-02-28', ['2001-03-15', '2001-03-31', '2001-04-15', '2001-04-30']],
  ['semimonthly', '2026-02-15', ['2026-02-28', '2026-03-15', '2026-03-30']],
  ['quarterly', '2026-02-10', ['2026-05-10']],
  ['semiannual', '2026-04-20', ['2026-10-20']],
  ['annual', '2001-02-10', ['2002-02-10']],
])('%s payments from %s fall on %j', (frequency, first, later) => {
  expect(datesOf(frequency, first, later.length)).toEqual(later);
});

test('a seasonal skip leaves out its months every year, across New Year too', () => {
  expect(datesOf('monthly', '2026-10-15', 11, { firstMonth: 12, months: 3 })).toEqual([
    ...['2026-11-15', '2027-03-15', '2027-04-15', '2027-05-15', '2027-06-15', '2027-07-15'],
    ...['2027-08-15', '2027-09-15', '2027-10-15', '2027-11-15', '2028-03-15'],
  ]);
});

test('due dates rise, and counting those before a date undoes finding one', () => {
  const calendars = fc.record({
    firstDueOn: fc.nat(1500).map((days) => addDays('2023-12-01', days)),
    frequency: fc.constantFrom('weekly', 'biweekly', 'semimonthly', 'monthly'),
    seasonalSkip: fc.option(
      fc.record({
        firstMonth: fc.integer({ min: 1, max: 12 }),
        months: fc.integer({ min: 1, max: 6 }),
      }),
    ),
  });
  fc.assert(
    fc.property(calendars, fc.nat(200), (calendar, index) => {
      const date = dueDate(calendar, index);
      expect(dueDate(calendar, index + 1) > date).toBe(true);
      expect([dueBefore(calendar, date), dueBefore(calendar, addDays(date, 1))]).toEqual([
        index,
        index + 1,
      ]);
    }),
  );
});

describe('200.00 a month from January 10, with 500.00 paid', () => {
  const terms = { today: '2025-12-10', payment: 200_00n, payments: 60, rate: '0' };
  const loan = pay(lent(terms), '2026-01-10', 500_00n);
  const late = (state, date = '2026-03-20') => standingOn(state, date).delinquent;

  test('is current on March 10, and ten days and half a payment late on the 20th', () => {
    expect(standingOn(loan, '2026-03-10')).toMatchObject({
      delinquent: 0n,
      nextDueOn: '2026-03-10',
    });
    expect(standingOn(loan, '2026-03-20')).toMatchObject({ delinquent: 100_00n, daysLate: 10 });
    expect(inPayments(100_00n, loan)).toBe('0.5');
    expect(firstDelinquencyOn(loan, '2026-03-20')).toBe('2026-03-11');
    expect(amountDueOn(loan, '2026-03-20')).toBe(300_00n);
  });

  test('is 200.00 ahead after 300.00 more, and is still billed a payment', () => {
    const paid = pay(loan, '2026-03-20', 300_00n);
    expect(standingOn(paid, '2026-03-20')).toMatchObject({
      nextDueOn: '2026-05-10',
      paidAhead: 200_00n,
    });
    expect([firstDelinquencyOn(paid, '2026-03-20'), amountDueOn(paid, '2026-03-20')]).toEqual([
      null,
      200_00n,
    ]);
  });

  test('keeps its first delinquency until it is current, and for good in bankruptcy', () => {
    const partly = pay(loan, '2026-04-20', 100_00n);
    expect(standingOn(partly, '2026-04-20').daysLate).toBe(10);
    expect(firstDelinquencyOn(partly, '2026-04-20')).toBe('2026-03-11');
    const cured = pay({ ...partly, keepsDelinquency: true }, '2026-04-21', 200_00n);
    expect([late(cured, '2026-04-21'), firstDelinquencyOn(cured, '2026-04-21')]).toEqual([
      0n,
      '2026-03-11',
    ]);
  });

  test('is later for a higher payment, unless the delinquency is adjusted', () => {
    const change = (payment, adjustDelinquency, on = '2026-03-20') =>
      apply(loan, { kind: 'payment_change', on, payment, adjustDelinquency });
    expect(late(change(250_00n, false))).toBe(250_00n);
    expect([late(change(250_00n, true)), change(250_00n, true).dues.paidToDate]).toEqual([
      100_00n,
      650_00n,
    ]);
    expect(late(change(10_00n, true, '2026-09-20'), '2026-09-20')).toBe(1300_00n);
  });

  test('is current after a skip or a later due date, and matures that much later', () => {
    const skipped = apply(loan, { kind: 'skip', on: '2026-03-20', payments: 1 });
    expect([late(skipped), loan.maturesOn, skipped.maturesOn]).toEqual([
      0n,
      '2030-12-10',
      '2031-01-10',
    ]);
    const moved = apply(loan, { kind: 'due_date', on: '2026-03-20', nextDueOn: '2026-03-25' });
    expect(standingOn(moved, '2026-03-26')).toMatchObject({ delinquent: 200_00n, daysLate: 1 });
    expect(moved).toMatchObject({ maturesOn: '2030-12-25', originalFirstDueOn: '2026-01-10' });
  });

  test('is wholly delinquent after it matures', () => {
    expect(late({ ...loan, maturesOn: '2026-03-15' })).toBe(9500_00n);
  });

  test('counts a payment of principal only towards nothing', () => {
    const paid = pay(loan, '2026-03-20', 1000_00n, { principalOnly: true });
    expect([paid.principal, late(paid)]).toEqual([8500_00n, 100_00n]);
  });
});

test('a loan that may not be paid ahead has a payment due every cycle, on the same day', () => {
  const terms = {
    today: '2025-12-31',
    firstPaymentDate: '2026-01-31',
    payment: 200_00n,
    rate: '0',
  };
  let loan = lent({ ...terms, payments: 60, product: { paysAhead: false } });
  loan = pay(pay(loan, '2026-01-20', 900_00n), '2026-01-25', 900_00n);
  expect([loan.dues.paidToDate, loan.principal]).toEqual([0n, 8200_00n]);
  expect(standingOn(loan, '2026-01-25').nextDueOn).toBe('2026-02-28');
  loan = pay(loan, '2026-02-28', 50_00n);
  expect(loan.dues.paidToDate).toBe(50_00n);
  expect(standingOn(pay(loan, '2026-03-02', 150_00n), '2026-03-02').nextDueOn).toBe('2026-03-31');
});

test('a line that owes nothing is never late, and begins again at its next advance', () => {
  const line = lent({
    product: LINE,
    amount: undefined,
    payments: undefined,
    creditLimit: 5000_00n,
  });
  expect(standingOn(line, '2027-01-01')).toMatchObject({ daysLate: 0, nextDueOn: null });
  const drawn = apply(line, { kind: 'advance', on: '2027-01-20', amount: 2000_00n, code: 731 });
  expect([standingOn(drawn, '2027-02-10').nextDueOn, drawn.dues.payment]).toEqual([
    '2027-03-01',
    60_00n,
  ]);
});

test('a month end counts the days late in months, up to nine', () => {
  expect([15, 16, 45, 46, 400].map(monthsLate)).toEqual([0, 1, 1, 2, 9]);
});
