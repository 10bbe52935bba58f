import { deposits } from '@estes/contracts';
import { totalsOf } from './totals.ts';

/** Each is a date, a code, an amount, and the place of the posting that it reverses. */
const totals = (lines, span = {}) =>
  totalsOf(
    lines.map(([businessDate, code, amount, reverses], at) => ({
      ...{ id: `#${at}`, businessDate, code, amount, purpose: 'withdrawal', checks: 0 },
      reverses: reverses === undefined ? null : `#${reverses}`,
    })),
    { opening: 100n, openedOn: '2020-01-02', through: '2027-05-14', ...span },
  );

test('a reversal lowers the period that its original raised', () => {
  const { month, quarter, year, priorYear } = totals([
    ['2026-12-30', 241, -25n],
    ['2026-12-31', 241, -25n],
    ['2027-03-31', 241, -30n],
    ['2027-04-01', 241, -31n],
    ['2027-05-03', 241, -32n],
    ['2027-05-04', 1241, 25n, 1],
  ]);

  expect([month, quarter, year, priorYear].map((it) => [it.paidItems, it.paidItemFees])).toEqual([
    [1, 32n],
    [2, 63n],
    [3, 93n],
    [1, 25n],
  ]);
  expect(year.withdrawals).toBe(0);
});

test('a card withdrawal counts until all of it is reversed, and a refund by 125 lowers nothing', () => {
  const { month } = totals([
    ['2027-05-03', 282, -40n],
    ['2027-05-03', 1282, 20n, 0],
    ['2027-05-03', 282, -40n],
    ['2027-05-03', 1282, 40n, 2],
    ['2027-05-03', 225, -25n],
    ['2027-05-03', 125, 25n],
    ['2027-05-03', 1241, 9n],
  ]);

  expect(month).toMatchObject({
    pinWithdrawals: 1,
    withdrawals: 1,
    returnedItemFees: 25n,
    paidItems: 0,
    paidItemFees: 0n,
  });
});

test('the low balance follows all but reversals, and twelve earlier lows stop at zero', () => {
  const { lowBalance, monthlyLows } = totals([
    ['2027-03-10', 201, -130n],
    ['2027-03-11', 101, 80n],
    ['2027-05-03', 288, -55n],
    ['2027-05-04', 1101, -80n, 1],
  ]);

  expect(lowBalance).toBe(-5n);
  expect(monthlyLows.slice(0, 3)).toEqual([
    { month: '2027-04', low: 50n },
    { month: '2027-03', low: 0n },
    { month: '2027-02', low: 100n },
  ]);
  expect(monthlyLows.at(-1)).toEqual({ month: '2026-05', low: 100n });
});

test('a new account begins at its first deposit', () => {
  expect(totals([['2027-05-04', 101, 70n]], { opening: 0n, openedOn: '2027-05-03' })).toMatchObject(
    {
      ...{ lowBalance: 70n, monthlyLows: [] },
    },
  );
});

test('the catalogue gives each code once, and knows every method that Estes posts', () => {
  const codes = deposits.CATALOGUE.map(({ code }) => code);
  const methods = deposits.CATALOGUE.map(({ method }) => method);

  expect(new Set(codes).size).toBe(codes.length);
  expect(Object.values(deposits.METHODS).filter((it) => !methods.includes(it))).toEqual([]);
  expect([120, 220, 133, 233, 234, 180].map((it) => codes.includes(it))).toEqual([
    true,
    false,
    false,
    true,
    false,
    false,
  ]);
});
