import { existsSync, readFileSync } from 'node:fs';
import { addDays, isRefusal, sumCents } from '@estes/contracts';
import fc from 'fast-check';
import { lent, LINE, offered, pay } from '../loan.fixture.ts';
import { aprOf, flowsOf, isWithinTolerance } from './apr.ts';

const solve = (financed, on, series) => aprOf(financed, on, flowsOf(series));
const series = (firstDate, count, amount, frequency?) => ({ firstDate, count, amount, frequency });

describe('the annual percentage rate', () => {
  test.each([
    [5000_00n, '1978-01-10', [series('1978-02-10', 24, 230_00n, 'monthly')], '9.69'],
    [
      5000_00n,
      '1978-01-10',
      [series('1978-02-10', 23, 230_00n, 'monthly'), series('1980-01-10', 1, 280_00n)],
      '10.50',
    ],
    [6000_00n, '1978-02-10', [series('1978-04-01', 36, 200_00n, 'monthly')], '11.82'],
    [5000_00n, '1978-02-23', [series('1978-03-01', 24, 219_17n, 'semimonthly')], '10.34'],
    [10_000_00n, '1978-05-23', [series('1978-10-01', 40, 385_00n, 'quarterly')], '8.97'],
    [500_00n, '1978-03-20', [series('1978-04-21', 30, 17_60n, 'weekly')], '14.96'],
    [1200_00n, '2026-01-31', [series('2026-02-28', 12, 100_00n, 'monthly')], '0.00'],
  ])('on %p from %s is as appendix J has it', (financed, on, payments, apr) => {
    expect(solve(financed, on, payments).apr).toBe(apr);
  });

  const path = new URL('../../../../../shared/data/regulations/apr.json', import.meta.url);
  const FREQUENCIES = {
    ...{ month: 'monthly', semimonth: 'semimonthly', week: 'weekly', '4 weeks': 'four_weekly' },
    ...{ '2 months': 'bimonthly', '3 months': 'quarterly' },
  };
  (existsSync(path) ? test : test.skip)(
    'agrees with each vector in ../shared/data/regulations',
    () => {
      const vectors = JSON.parse(readFileSync(path, 'utf8'));
      expect(vectors.length).toBeGreaterThan(10);
      for (const { id, inputs, expected, workings } of vectors) {
        const payments = inputs.payments.map(({ firstDate, count, amountCents, every }) =>
          series(firstDate, count, BigInt(amountCents), FREQUENCIES[every]),
        );
        const { apr, unitPeriod } = solve(
          BigInt(inputs.amountFinancedCents),
          inputs.advanceDate,
          payments,
        );
        const unit = unitPeriod.replace(/^1 /, '').replace('12 months', 'year');
        expect([id, apr, unit]).toEqual([id, expected.aprPercent, workings.unitPeriod]);
      }
    },
  );

  test('may be disclosed within an eighth of a point, or a quarter if the loan is irregular', () => {
    // It is 9.6857%.
    const regular = solve(5000_00n, '1978-01-10', [series('1978-02-10', 24, 230_00n, 'monthly')]);
    const verdicts = (solved) =>
      ['9.55', '9.57', '9.81', '9.82'].map((apr) => isWithinTolerance(solved, apr));
    expect(verdicts(regular)).toEqual([false, true, true, false]);
    expect(verdicts({ ...regular, irregular: true })).toEqual([true, true, true, true]);
    const gapped = [
      series('1978-02-10', 6, 500_00n, 'monthly'),
      series('1978-11-10', 6, 500_00n, 'monthly'),
    ];
    expect([regular.irregular, solve(5000_00n, '1978-01-10', gapped).irregular]).toEqual([
      false,
      true,
    ]);
  });

  test('is the note rate for a loan by months with no fee, and more with one', () => {
    const mortgage = { amount: 200_000_00n, payments: 360, interestMethod: 'monthly_360' };
    expect(offered(mortgage).disclosure.apr).toBe('6.00');
    // 196,000.00 is worth 360 payments of 1,199.10 at 0.51579% a month.
    expect(offered({ ...mortgage, points: 4000_00n }).disclosure).toMatchObject({
      apr: '6.19',
      amountFinanced: 196_000_00n,
    });
  });
});

describe('a new loan', () => {
  const PAYDAY = { product: { paydayAlternative: true }, amount: 2_000_00n, payments: 12 };

  test('has the level payment, and matures with the last', () => {
    const { state, schedule } = offered();
    expect([state.dues.payment, state.maturesOn, schedule.length]).toEqual([
      304_22n,
      '2029-03-01',
      36,
    ]);
    expect(offered({ rate: '0', payments: 3 }).schedule.map(({ amount }) => amount)).toEqual([
      3333_33n,
      3333_33n,
      3333_34n,
    ]);
  });

  test('with a balloon is amortized over its count, and due on its date', () => {
    const terms = { amount: 200_000_00n, payments: 360, interestMethod: 'monthly_360' };
    const { schedule } = offered({ ...terms, balloonDate: '2031-03-01' });
    expect([schedule.length, schedule[0].amount]).toEqual([60, 1199_10n]);
    // 200,000 × 1.005⁶⁰ − 1,199.10 × (1.005⁶⁰ − 1) ÷ 0.005 + 1,199.10 is 187,307.89 before rounding.
    expect(Math.abs(Number(schedule[59].amount) - 187_307_89)).toBeLessThan(30);
  });

  test('for a single payment owes it all on one date', () => {
    const made = offered({
      frequency: 'single',
      payments: undefined,
      firstPaymentDate: '2026-05-13',
    });
    expect(made.schedule).toMatchObject([{ dueOn: '2026-05-13', amount: 10_120_00n, balance: 0n }]);
    expect(made.disclosure.apr).toBe('6.00');
  });

  test('warns of a day that some months lack', () => {
    expect(offered({ firstPaymentDate: '2026-03-29' }).warnings).toEqual([
      expect.stringMatching(/last day/),
    ]);
  });

  test.each([
    [{ amount: undefined }, /amount: is needed/],
    [{ payments: undefined }, /payments: is needed/],
    [{ payments: 601 }, /within 50 years/],
    [{ firstPaymentDate: '2026-03-01' }, /must be after 2026-03-01/],
    [{ payment: 50_00n }, /does not cover/],
    [{ amount: 1n }, /under a cent/],
    [{ ...PAYDAY, amount: 2_000_01n }, /at most \$2,000.00/],
    [{ ...PAYDAY, payments: 13 }, /within 12 months/],
    [{ payments: undefined, payment: 50_50n }, /within 60 years/],
    [{ balloonDate: '2029-03-01' }, /before the last/],
    [{ interestMethod: 'monthly_360', frequency: 'weekly' }, /must be monthly/],
    [{ points: 10_000_00n }, /withheld/],
    [{ creditLimit: 1n }, /only for a line/],
    [{ seasonalSkip: { firstMonth: 4, months: 2 } }, /skipped month/],
    [
      { seasonalSkip: { firstMonth: 6, months: 2 }, paymentRule: { kind: 'reamortize' } },
      /variable payment/,
    ],
    [{ product: LINE, creditLimit: 500_00n }, /over the credit limit/],
  ])('is impossible with %p', (offer, why) => {
    expect(offered(offer)).toMatchObject({
      code: 'impossible_terms',
      message: expect.stringMatching(why),
    });
  });

  test.each([
    [{ rate: '18' }, true],
    [{ rate: '18.0001' }, false],
    [{ rate: '18', today: '2027-09-10' }, true],
    [{ rate: '15.01', today: '2027-09-11' }, false],
    [{ rate: '17.5', originationFee: 200_00n }, false],
    // 17.7534 × 365 ÷ 360 is 17.99998.
    [{ rate: '17.7534', interestMethod: 'actual_360' }, true],
    [{ rate: '17.7535', interestMethod: 'actual_360' }, false],
    [{ ...PAYDAY, rate: '28' }, true],
    [{ ...PAYDAY, rate: '28.01' }, false],
  ])('with %p is lawful: %p', (offer, lawful) => {
    expect(offered(offer).code).toBe(lawful ? undefined : 'rate_over_ceiling');
  });
});

test('any schedule, paid as due, ends at exactly zero', () => {
  const offers = fc.record({
    today: fc.nat(1460).map((days) => addDays('2023-09-01', days)),
    oddDays: fc.integer({ min: 1, max: 75 }),
    amount: fc.bigInt({ min: 100_00n, max: 900_000_00n }),
    rate: fc.nat(147_945).map((each) => (each / 10_000).toFixed(4)),
    payments: fc.integer({ min: 1, max: 48 }),
    frequency: fc.constantFrom(
      'weekly',
      'biweekly',
      'semimonthly',
      'monthly',
      'monthly',
      'quarterly',
      'semiannual',
      'annual',
    ),
    interestMethod: fc.constantFrom('actual_365', 'actual_360', 'monthly_360'),
    introductory: fc.option(fc.constant({ rate: '1.9', months: 6 }), { nil: undefined, freq: 2 }),
    seasonalSkip: fc.constantFrom(undefined, undefined, undefined, { firstMonth: 7, months: 2 }),
    product: fc.record({ paysAhead: fc.boolean() }),
  });
  fc.assert(
    fc.property(offers, ({ oddDays, ...rest }) => {
      const byMonths = rest.interestMethod === 'monthly_360' && { frequency: 'monthly' };
      const offer = { ...rest, ...byMonths, firstPaymentDate: addDays(rest.today, oddDays) };
      const made = offered(offer);
      fc.pre(!isRefusal(made));
      const { schedule, disclosure } = made;
      const end = schedule.reduce(
        (state, { dueOn, amount }) => pay(state, dueOn, amount),
        lent(offer),
      );
      expect([end.principal, end.interestOwing, end.totals.excess]).toEqual([0n, 0n, 0n]);
      expect(sumCents(schedule, ({ principal }) => principal)).toBe(offer.amount);
      expect(schedule.length).toBeLessThanOrEqual(offer.payments);
      expect(schedule.slice(0, -1).filter(({ amount }) => amount !== end.dues.payment)).toEqual([]);
      expect(disclosure.financeCharge).toBe(disclosure.totalOfPayments - disclosure.amountFinanced);
    }),
    { numRuns: 200 },
  );
});
