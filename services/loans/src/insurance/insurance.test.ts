import { addDays, loans } from '@estes/contracts';
import fc from 'fast-check';
import { lent, loanWith } from '../loan.fixture.ts';
import { DEFAULT_SETTINGS } from '../settings/settings.ts';
import { ageOn, premiumsOf } from './billing.ts';
import { priceOf, repaymentOf, termOf } from './premium.ts';
import { totalsOf } from './totals.ts';

const flat = (balance, rate, per, limit) =>
  priceOf(
    { plan: { lifeLimit: limit, paymentLimit: 600_00n }, risk: 'life', tariff: { rate, per } },
    { balance, payment: 1_563_12n },
    'with_interest',
  ).amount;

test.each([
  [15_144_10n, '0.95', 1000, 30_000_00n, 14_39n],
  [112_707_59n, '0.57', 1000, 30_000_00n, 17_10n],
  [112_707_59n, '1.44', 1000, 30_000_00n, 43_20n],
  [20_573_07n, '9.77', 10000, 50_000_00n, 20_10n],
  [20_573_07n, '2.92', 1000, 50_000_00n, 60_07n],
  [55_678_73n, '3.27', 1000, 50_000_00n, 163_50n],
  [5_66n, '1.38', 1000, 75_000_00n, 1n],
  [100_000_00n, '1', 1000, 0n, 100_00n],
])('%d cents at %s per %d, up to %d, cost %d', (balance, rate, per, limit, premium) => {
  expect(flat(balance, rate, per, limit)).toBe(premium);
});

describe('closed-end disability', () => {
  test.each([
    [10_000_00n, 5_000_00n, 231_35n, 49],
    [5_000_00n, 10_000_00n, 231_35n, 49],
    [100_000_00n, 1_00n, 600_00n, 120],
    [10_000_00n, 1_00n, 43_00n, 120],
  ])(
    '%d lent and %d owed, paying %d, is a term of %d',
    (originalAmount, balance, payment, term) => {
      expect(termOf({ originalAmount, balance, payment, rate: '5.25' })).toBe(term);
    },
  );

  test.each([
    [3_466_15n, 162_03n, '5.2', '2.030', 7_04n, 3_645_46n, 7_40n],
    [32_353_93n, 619_12n, '7.5', '1.320', 41_39n, 39_294_09n, 50_27n],
    [378_80n, 50_00n, '6.6', '0.965', 37n, 388_00n, 37n],
  ])('on %d, paying %d at %s%%', (balance, payment, rate, cost, onBalance, sum, withInterest) => {
    const debt = { balance, originalAmount: balance, payment, rate };
    const termRates = Array(120)
      .fill('0')
      .with(termOf(debt) - 1, cost);
    const plan = { disabilityLimit: 999_999_00n, paymentLimit: 600_00n };
    const bought = { plan, risk: 'disability', tariff: { termRates, per: 1000 } };

    expect(repaymentOf(balance, debt).sum).toBe(sum);
    expect(priceOf(bought, debt, 'balance').amount).toBe(onBalance);
    expect(priceOf(bought, debt, 'with_interest').amount).toBe(withInterest);
  });

  test('the term is that of the annuity formula', () => {
    const cents = fc.integer({ min: 1_000_00, max: 50_000_00 });
    const given = [cents, fc.integer({ min: 1, max: 18 }), fc.integer({ min: 2, max: 100 })];
    fc.assert(
      fc.property(...given, (amount, percent, months) => {
        const monthly = percent / 1200;
        const payment = BigInt(Math.ceil((amount * monthly) / (1 - (1 + monthly) ** -months)) + 1);
        const balance = BigInt(amount);
        expect(termOf({ balance, originalAmount: 0n, payment, rate: String(percent) })).toBe(
          months,
        );
      }),
      { seed: 1 },
    );
  });
});

describe('billing', () => {
  const ages = { minAge: 18, maxAge: 69 };
  const PLAN = {
    code: 'monthly',
    life: {
      single: { title: 'Single', rate: '0.57', codes: [40, 44], ...ages },
      joint: { title: 'Joint', rate: '0.95', codes: [41], ...ages },
    },
    disability: { single: { title: 'Disability', rate: '15', codes: [44] } },
  };
  const settings = { ...DEFAULT_SETTINGS, insurancePlans: [loans.insurancePlan.parse(PLAN)] };
  const FIRST_DUE = '2026-04-01';
  const military = { military: { covered: true } };
  const billed = { premiums: { month: '2026-04', billed: ['life'] } };

  function bill({
    code = 40,
    born = {},
    life = [],
    effectiveOn = '2026-03-01',
    rate = '6',
    details,
    file,
    ...more
  }) {
    const loan = loanWith(lent({ rate }), { details, file });
    const cover = { code, effectiveOn, insured: { life, disability: [] } };
    const birthDateOf = (party = 'member') => ({ member: '1980-01-01', ...born })[party];
    const usual = { on: FIRST_DUE, method: 'balance', balance: 10_000_00n };
    return premiumsOf(loan, { ...usual, settings, cover, birthDateOf, ...more });
  }

  test.each([
    ['90 days late', { on: addDays(FIRST_DUE, 90) }, [5_70n]],
    ['91 days late', { on: addDays(FIRST_DUE, 91) }, ['over_90_days_late']],
    ['covered from mid-month', { effectiveOn: '2026-04-02', on: '2026-04-16' }, ['part_month']],
    ['made since the month end', { balance: undefined }, ['part_month']],
    ['locked', { details: { locked: true } }, ['account_locked']],
    ['billed for life only', { code: 44, file: billed }, ['already_made', 150_00n]],
    ['billed last month', { file: billed, on: '2026-05-01' }, [5_70n]],
    ['for someone 70 tomorrow', { born: { member: '1956-04-02' } }, [5_70n]],
    ['for someone 70 today', { born: { member: '1956-04-01' } }, ['outside_age_limits']],
    ['for someone 17 at the start', { born: { member: '2008-03-15' } }, ['outside_age_limits']],
    [
      'for a young co-maker',
      { life: ['a'], born: { member: '1930-01-01', a: '1990-01-01' } },
      [5_70n],
    ],
    ['for two', { code: 41, life: ['a'], born: { a: '1990-01-01' } }, [9_50n]],
    ['for two, one past the age', { code: 41, life: ['a'], born: { a: '1930-01-01' } }, [5_70n]],
    // 18% + 0.684% + 18%
    [
      'military, over 36%',
      { code: 44, rate: '18', details: military },
      [5_70n, 'over_military_cap'],
    ],
    ['military, under 36%', { code: 44, rate: '17', details: military }, [5_70n, 150_00n]],
  ])('a loan that is %s', (_, given, expected) => {
    expect(bill(given).map(({ barred, amount }) => barred ?? amount)).toEqual(expected);
  });

  test('someone with no birth date is billed and flagged', () => {
    expect(bill({ born: { member: undefined } })).toMatchObject([
      { amount: 5_70n, barred: undefined, lacksBirthDate: true },
    ]);
  });

  test('an age turns on the birthday', () => {
    expect(['2026-02-27', '2026-02-28'].map((on) => ageOn('2008-02-29', on))).toEqual([17, 18]);
  });

  test('a code buys from one plan, and one cover of a risk', () => {
    const { insurancePlans } = loans.settings.shape;
    const both = { ...PLAN, life: { single: PLAN.life.single, joint: PLAN.life.single } };

    expect(insurancePlans.safeParse([PLAN, { ...PLAN, code: 'other' }]).success).toBe(false);
    expect(insurancePlans.safeParse([both]).success).toBe(false);
  });
});

test('totals count a loan once for each cover, with its whole balance', () => {
  const line = { plan: 'a', branch: '1', code: '44', balance: '40000.00', lifeCover: 'Life' };
  const totals = totalsOf([
    { ...line, lifePremium: '17.10', disabilityCover: 'Disability', disabilityPremium: '43.20' },
    { ...line, code: '40', branch: '2', lifePremium: '17.10' },
    { ...line, lifeOutcome: 'over_90_days_late' },
  ]);

  expect(totals).toMatchObject({
    ...{ loans: 2, covers: 3, premium: 77_40n },
    byPlan: [{ name: 'a', count: 2, balance: 80_000_00n }],
    byBranch: [{ premium: 60_30n }, { premium: 17_10n }],
    byCode: [{ name: '40' }, { name: '44' }],
    byCover: [{ count: 1 }, { name: 'a: Life', count: 2, balance: 80_000_00n, premium: 34_20n }],
  });
});
