import { holding } from '../certificates/certificates.fixture.ts';
import { accountOf } from '../gate/sheet.fixture.ts';
import { countsOf } from './figures.ts';
import { TaxYears } from './tax-years.ts';

const HSA = accountOf(holding('hsa_single', 80));
const lineOf = (code, purpose, amount, fields?) => ({
  ...{ accountId: HSA.id, year: 2027, controlAccount: '904000', code, purpose, amount },
  ...{ parentCode: null, earnerId: null, betweenHsas: false, ...fields },
});
const counted = (line) =>
  countsOf(line, '904000').map(({ figure, year, amount }) => `${figure} ${year} ${amount}`);

test.each([
  [188, 'ach', 5n, ['contributions.regular 2027 5']],
  [101, 'deposit', 5n, ['contributions.regular 2027 5']],
  [115, 'contribution', 5n, ['contributions.following_year 2026 5']],
  [288, 'ach', -5n, ['distributions.normal 2027 5']],
  [280, 'draft', -5n, ['distributions.normal 2027 5']],
  [282, 'card_purchase', -5n, ['distributions.normal 2027 5']],
  [282, 'card_purchase', 5n, ['distributions.normal 2027 -5']],
  [182, 'card_refund', 5n, ['distributions.normal 2027 -5']],
  [107, 'dividend', 5n, ['dividends 2027 5']],
  [237, 'penalty', -5n, ['penalties 2027 5']],
  [117, 'deposit', 5n, ['dividends 2027 5']],
  [242, 'withdrawal', -5n, ['contributions.regular 2027 -5']],
  [239, 'withdrawal', -5n, []],
  [139, 'deposit', 5n, []],
  [266, 'fee', -5n, []],
  [147, 'certificate_transfer', 5n, []],
  [122, 'conversion', 5n, []],
  [122, 'product_change', 5n, []],
])('on an HSA, a %i for %s of %d', (code, purpose, amount, figures) => {
  expect(counted(lineOf(code, purpose, amount))).toEqual(figures);
});

test('withholding is part of the distribution that it came from', () => {
  expect(counted(lineOf(267, 'withholding', -5n, { parentCode: 291 }))).toEqual([
    'federal_withholding 2027 5',
    'distributions.premature 2027 5',
  ]);
});

test('what was posted before the account was an HSA counts only as earnings', () => {
  const before = { controlAccount: '906000' };

  expect(counted(lineOf(114, 'contribution', 5n, before))).toEqual([]);
  expect(counted(lineOf(107, 'dividend', 5n, before))).toEqual(['dividends 2027 5']);
});

test('converted figures are added to, and a year-end balance is known only if it was given', () => {
  const converted = (year, figure, amount, plan = 'hsa_family') => {
    return { accountId: HSA.id, plan, year, figure, amount };
  };
  const years = new TaxYears(
    [HSA],
    [lineOf(122, 'conversion', 900n), lineOf(114, 'contribution', 5n)],
    [
      converted(2027, 'contributions.regular', 100n),
      converted(2027, 'contributions.rollover', 100n, 'roth_ira'),
      converted(2026, 'year_end_balance', 800n),
    ],
  );

  expect(years.total(HSA.id, 2027, 'contributions.regular')).toBe(105n);
  expect(years.total(HSA.id, 2027, 'contributions.rollover')).toBe(0n);
  expect([2025, 2026, 2027].map((year) => years.yearEndBalance(HSA, year))).toEqual([
    null,
    800n,
    905n,
  ]);
});
