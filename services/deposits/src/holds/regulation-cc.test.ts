import { sumCents } from '@estes/contracts';
import fc from 'fast-check';
import { releasesOf } from './regulation-cc.ts';

const MONDAY = '2026-03-02';

/** Deposits the checks on one day, and gives how many dollars are freed on each date. */
function schedule(checks, deposit = {}) {
  const freed = {};
  let tally = { total: 0n, freed: 0n };
  for (const { dollars, ...check } of checks) {
    const held = releasesOf(
      {
        amount: BigInt(dollars * 100),
        kind: 'other',
        hold: 'standard',
        takenAt: 'counter',
        ...check,
      },
      { bankingDay: MONDAY, newAccount: false, earlyRelease: false, ...deposit },
      tally,
    );
    tally = held.tally;
    for (const { on, amount } of held.releases) {
      freed[on.slice(5)] = (freed[on.slice(5)] ?? 0) + Number(amount) / 100;
    }
  }
  return freed;
}

test.each([
  [
    { dollars: 10_000, hold: 'large_deposit' },
    { '03-03': 275, '03-04': 6450, '03-11': 3275 },
  ],
  [{ dollars: 1000 }, { '03-03': 275, '03-04': 725 }],
  [{ dollars: 100 }, { '03-03': 100 }],
  [{ dollars: 1000, hold: 'none' }, {}],
  [{ dollars: 1000, kind: 'treasury', takenAt: 'unattended' }, { '03-03': 1000 }],
  [{ dollars: 1000, kind: 'on_us' }, { '03-03': 1000 }],
  [{ dollars: 1000, kind: 'official' }, { '03-03': 1000 }],
  [{ dollars: 1000, kind: 'official', takenAt: 'unattended' }, { '03-04': 1000 }],
  [{ dollars: 1000, takenAt: 'foreign_atm' }, { '03-09': 1000 }],
  [{ dollars: 1000, hold: 'redeposited' }, { '03-11': 1000 }],
  [{ dollars: 1000, hold: 'doubtful', kind: 'on_us' }, { '03-04': 1000 }],
  [
    { dollars: 7000, hold: 'large_deposit', kind: 'official' },
    { '03-03': 6725, '03-11': 275 },
  ],
])('%j is freed as %j', (check, freed) => {
  expect(schedule([check])).toEqual(freed);
});

test("the next-day and large-deposit amounts are of the day's checks together", () => {
  const checks = [4000, 4000].map((dollars) => ({ dollars, hold: 'large_deposit' }));

  expect(schedule(checks)).toEqual({ '03-03': 275, '03-04': 6450, '03-11': 1275 });
});

test("early release frees each check's next-day amount at once", () => {
  const checks = [{ dollars: 1000 }, { dollars: 1000 }];

  expect(schedule(checks, { earlyRelease: true })).toEqual({ '03-04': 1450 });
});

test("a new customer's government checks keep day one up to the large amount", () => {
  const newAccount = { newAccount: true };

  expect(schedule([{ dollars: 8000, kind: 'treasury' }], newAccount)).toEqual({
    '03-03': 6725,
    '03-13': 1275,
  });
  expect(schedule([{ dollars: 500 }], newAccount)).toEqual({ '03-13': 500 });
});

test('amounts are those of the day of deposit, and holidays do not count', () => {
  expect(schedule([{ dollars: 1000 }], { bankingDay: '2025-06-30' })).toEqual({
    '07-01': 225,
    '07-02': 775,
  });
  expect(schedule([{ dollars: 1000 }], { bankingDay: '2025-07-03' })).toEqual({
    '07-07': 275,
    '07-08': 725,
  });
});

test('a held check is freed whole, in order, and after the day of deposit', () => {
  const check = fc.record({
    amount: fc.bigInt(1n, 20_000_00n),
    kind: fc.constantFrom('other', 'on_us', 'treasury', 'official'),
    hold: fc.constantFrom('standard', 'large_deposit', 'doubtful'),
    takenAt: fc.constantFrom('counter', 'unattended'),
  });
  const tally = fc.record({ total: fc.bigInt(0n, 9000_00n), freed: fc.bigInt(0n, 400_00n) });

  fc.assert(
    fc.property(check, tally, fc.boolean(), (each, before, newAccount) => {
      const deposit = { bankingDay: MONDAY, newAccount, earlyRelease: false };
      const { releases } = releasesOf(each, deposit, before);
      const dates = releases.map(({ on }) => on);

      expect(sumCents(releases, ({ amount }) => amount)).toBe(each.amount);
      expect(dates).toEqual(dates.toSorted());
      expect(dates[0] > MONDAY).toBe(true);
    }),
  );
});
