import { deposits, sumCents } from '@estes/contracts';
import fc from 'fast-check';
import { changingProduct } from '../accounts/product-change.ts';
import {
  branchWith,
  certificateOf,
  holding,
  productsWith,
} from '../certificates/certificates.fixture.ts';
import { at, settingsWith, through } from '../gate/sheet.fixture.ts';
import { changedSettings, DEFAULT_SETTINGS } from '../settings/settings.ts';
import { CONTRIBUTION_CODES, DISTRIBUTION_CODES } from './codes.ts';
import { contributing } from './contributions.ts';
import { distributing } from './distributions.ts';
import { filingDateFor, standingAgainstLimit } from './limits.ts';

const NOBODY = { birthDate: undefined, contributed: [] };
const [YOUNG, OLD] = ['1980-01-01', '1950-01-01'];
const planOf = (plan, day?) => branchWith([holding(plan, 80, 1_000_00n)], day);

test('the catalogue names every code of a plan, and lets staff pick none by hand', () => {
  const codes = [CONTRIBUTION_CODES, DISTRIBUTION_CODES].flatMap((each) =>
    Object.values(each).flat(),
  );
  const listed = deposits.CATALOGUE.filter(
    ({ family, byHand }) => family === 'retirement' && !byHand,
  );

  expect(new Set(listed.map(({ code }) => code))).toEqual(new Set([...codes, 257, 267]));
});

describe('a contribution', () => {
  const contribute = (plan, request, on = '2027-03-01', context?) => {
    const branch = planOf(plan, { on });
    const answer = branch.pass(
      contributing({ account: at(80), amount: 1n, ...request }, NOBODY),
      context,
    );
    return typeof answer === 'string'
      ? answer
      : `${branch.lines()} for ${answer.contribution.taxYear}`;
  };
  const LATE = { effectiveDate: '2026-12-31' };

  test.each([
    [{}, '80: 114 1 for 2027'],
    [{ taxYear: 2026 }, '80: 115 1 for 2026'],
    [LATE, '80: 119 1 for 2026'],
    [{ kind: 'rollover' }, '80: 110 1 for 2027'],
    [{ kind: 'rollover', ...LATE }, '80: 112 1 for 2026'],
    [{ kind: 'transfer' }, '80: 111 1 for 2027'],
    [{ kind: 'transfer', ...LATE }, '80: 113 1 for 2026'],
    [{ kind: 'conversion' }, '80: 134 1 for 2027'],
    [{ kind: 'conversion', ...LATE }, '80: 135 1 for 2026'],
    [{ taxYear: 2025 }, 'tax_rule_broken'],
    [{ taxYear: 2028 }, 'tax_rule_broken'],
    [{ taxYear: 2026, kind: 'rollover' }, 'tax_rule_broken'],
    [{ effectiveDate: '2027-03-02' }, 'effective_date_refused'],
    [{ effectiveDate: '2026-12-30' }, 'effective_date_refused'],
  ])('%j is %s', (request, outcome) => expect(contribute('roth_ira', request)).toBe(outcome));

  test('must suit the account, and the person who posts it', () => {
    expect(contribute('savings', {})).toBe('account_not_eligible');
    expect(contribute('traditional_ira', { kind: 'conversion' })).toBe('tax_rule_broken');
    expect(contribute('sep_ira', { taxYear: 2026 })).toBe('tax_rule_broken');
    expect(contribute('roth_ira', LATE, undefined, through('staff', { permissions: [] }))).toBe(
      'forbidden',
    );
  });

  test('for last year is taken through the filing date', () => {
    const forLastYear = (on, more?) => contribute('hsa_single', { taxYear: 2026, ...more }, on);

    expect(forLastYear('2027-04-15')).toBe('80: 115 1 for 2026');
    expect(forLastYear('2027-04-16')).toBe('tax_rule_broken');
    expect(forLastYear('2027-04-16', { effectiveDate: '2027-04-15' })).toBe('80: 115 1 for 2026');
  });
});

test.each([
  [2016, '2017-04-18'],
  [2017, '2018-04-17'],
  [2021, '2022-04-18'],
  [2025, '2026-04-15'],
])('returns for %i were due on %s', (year, date) => {
  expect(filingDateFor(year, DEFAULT_SETTINGS)).toBe(date);
});

describe('the yearly limit', () => {
  test.each([
    ['traditional_ira', '1977-01-01', 7_500_00n],
    ['roth_ira', '1976-12-31', 8_600_00n],
    ['hsa_single', '1972-01-01', 4_400_00n],
    ['hsa_single', '1971-12-31', 5_400_00n],
    ['hsa_family', '1972-01-01', 8_750_00n],
    ['coverdell', '2015-01-01', 2_000_00n],
  ])('in 2026 of a %s, for someone born on %s', (plan, birthDate, amount) => {
    const adding = { plan, year: 2026, amount: amount + 1n };

    expect(standingAgainstLimit({ ...NOBODY, birthDate }, adding, DEFAULT_SETTINGS)).toMatchObject({
      ...{ amount, excess: 1n },
    });
  });

  test("is shared by traditional and Roth IRAs, and follows the credit union's own years", () => {
    const contributed = [
      { plan: 'traditional_ira', year: 2027, amount: 5_000_00n },
      { plan: 'traditional_ira', year: 2026, amount: 1n },
      { plan: 'sep_ira', year: 2027, amount: 1n },
    ];
    const own = {
      year: 2027,
      ira: 8_000_00n,
      hsaSingle: 1n,
      hsaFamily: 1n,
      filingDate: '2028-07-17',
    };
    const settings = changedSettings(DEFAULT_SETTINGS, { taxes: { years: [own] } });
    const standing = (under) =>
      standingAgainstLimit(
        { contributed },
        { plan: 'roth_ira', year: 2027, amount: 3_000_00n },
        under,
      );

    expect(standing(DEFAULT_SETTINGS)).toMatchObject({ excess: 500_00n, ofYear: 2026 });
    expect(standing(settings)).toMatchObject({ excess: 0n, ofYear: 2027 });
    expect(filingDateFor(2027, settings)).toBe('2028-07-17');
  });
});

describe('a distribution', () => {
  const pay = (branch, request, birthDate = YOUNG) =>
    branch.pass(distributing({ account: at(80), ...request }, birthDate));

  test.each([
    ['traditional_ira', OLD, undefined, 292, 293, '7', 10_00n],
    ['sep_ira', YOUNG, undefined, 290, 291, '1', 10_00n],
    ['traditional_ira', YOUNG, 'premature_exception', 221, 223, '2', 10_00n],
    ['traditional_ira', YOUNG, 'disability', 270, 271, '3', 10_00n],
    ['traditional_ira', YOUNG, 'death', 272, 273, '4', 10_00n],
    ['traditional_ira', YOUNG, 'excess_this_year', 260, 259, '8', 0n],
    ['traditional_ira', YOUNG, 'excess_last_year', 262, 261, 'P', 0n],
    ['traditional_ira', YOUNG, 'to_plan', 250, 251, 'G', 0n],
    ['traditional_ira', YOUNG, 'transfer', 296, 297, null, 0n],
    ['roth_ira', OLD, undefined, 292, 293, 'T', 0n],
    ['roth_ira', YOUNG, undefined, 290, 291, 'J', 0n],
    ['hsa_family', YOUNG, undefined, 292, 293, '1', 0n],
    ['coverdell', YOUNG, 'death', 272, 273, '5', 0n],
  ])('from a %s, born %s, for %s', (plan, born, reason, complete, partial, irsCode, withheld) => {
    const branch = planOf(plan);

    expect(pay(branch, { amount: 100_00n, reason }, born)).toMatchObject({
      ...{ irsCode, federalWithholding: withheld, paid: 100_00n - withheld, balance: 900_00n },
    });
    expect(branch.lines().at(-1)).toMatch(`80: ${partial} `);
    pay(branch, { all: true, reason }, born);
    expect([branch.lines().at(-1).slice(4, 7), branch.balance(80)]).toEqual([`${complete}`, 0n]);
  });

  test('is premature until the day that the member is 59½', () => {
    const reasonOn = (on) => pay(planOf('roth_ira', { on }), { amount: 1n }, '1967-08-31').reason;

    expect(['2027-02-27', '2027-02-28'].map(reasonOn)).toEqual(['premature', 'normal']);
  });

  test.each([
    ['traditional_ira', YOUNG, { reason: 'normal' }],
    ['traditional_ira', OLD, { reason: 'premature' }],
    ['traditional_ira', null, {}],
    ['traditional_ira', OLD, { reason: 'internal', to: at(0) }],
    ['traditional_ira', OLD, { reason: 'transfer', to: at(0) }],
    ['traditional_ira', OLD, { reason: 'transfer', federalRate: '10' }],
    ['traditional_ira', OLD, { federalRate: '60', stateRate: '40' }],
    ['roth_ira', OLD, { reason: 'to_plan' }],
    ['hsa_single', YOUNG, { reason: 'premature' }],
    ['hsa_single', YOUNG, { stateRate: '5' }],
  ])('from a %s, born %s, cannot be %j', (plan, born, request) => {
    expect(pay(planOf(plan), { amount: 100_00n, ...request }, born)).toBe('tax_rule_broken');
  });

  test("to the member's other plans is internal, a conversion, or refused", () => {
    const others = [holding('sep_ira', 81), holding('roth_ira', 82), holding('hsa_single', 83)];
    const branch = branchWith([holding('traditional_ira', 80, 1_000_00n), ...others]);
    const move = (suffix) => pay(branch, { amount: 1_00n, to: at(suffix), federalRate: '0' });

    expect([move(81).irsCode, move(82).irsCode, move(83)]).toEqual([
      null,
      '2',
      'account_not_eligible',
    ]);
    expect(branch.lines()).toEqual(['80: 299 -100', '81: 118 100', '80: 223 -100', '82: 134 100']);
  });

  test('from a certificate is what is left after the penalty', () => {
    const branch = branchWith([certificateOf({ product: 'traditional_ira_certificate' })], {
      settings: settingsWith({ taxes: { stateRate: '4.4' } }),
    });

    expect(pay(branch, { all: true }, OLD).amount).toBe(9_901_37n);
    expect(branch.lines()).toEqual([
      '80: 237 -9863',
      '80: 267 -99014',
      '80: 257 -43566',
      '80: 292 -847557',
    ]);
  });

  test('is always what is paid plus what the ledger owes in tax', () => {
    const rate = fc.integer({ min: 0, max: 4500 }).map((points) => (points / 100).toFixed(2));
    const requests = fc.record({
      amount: fc.bigInt(1_00n, 1_000_00n),
      federalRate: rate,
      stateRate: rate,
    });
    fc.assert(
      fc.property(requests, (request) => {
        const branch = planOf('traditional_ira');
        const { paid, federalWithholding, stateWithholding } = pay(branch, request);
        const legs = branch.entries().flatMap((entry) => entry.legs);
        const credited = (account) =>
          sumCents(legs, (leg) => (leg.ledgerAccount === account ? -leg.amount : 0n));
        expect(['801500', '840000', '840100', '906000'].map(credited)).toEqual([
          ...[paid, federalWithholding, stateWithholding, -request.amount],
        ]);
      }),
      { seed: 3405 },
    );
  });
});

describe('a change of product', () => {
  const teller = (grounds, permissions = ['certificates_iras.manage']) =>
    through('staff', { employee: { tellerNumber: '101' }, permissions, override: { grounds } });
  const change = (branch, product, context = teller([]), suffix = 80) => {
    const answer = branch.pass(
      changingProduct({ account: at(suffix), product }, productsWith()),
      context,
    );
    return answer.product ?? answer;
  };

  test.each([
    ['christmas_club', 'vacation_club', teller([], []), 'vacation_club'],
    ['hsa_single', 'hsa_family', teller([]), 'hsa_family'],
    ['hsa_single', 'hsa_family', teller([], []), 'forbidden'],
    ['traditional_ira', 'roth_ira', teller([]), 'override_required'],
    ['traditional_ira', 'roth_ira', teller(['retirement']), 'roth_ira'],
    ['traditional_ira', 'savings', teller([]), 'override_required'],
    ['savings', 'certificate', teller([], []), 'forbidden'],
    ['savings', 'primary_share', teller([]), 'unknown_product'],
  ])('from %s to %s: case %#', (from, to, context, outcome) => {
    expect(change(planOf(from), to, context)).toBe(outcome);
  });

  test.each([0, 1, 70, 74])('is not for suffix %i', (suffix) => {
    expect(change(branchWith([{ suffix }]), 'escrow', undefined, suffix)).toBe(
      'account_not_eligible',
    );
  });

  test('leaves a dormant account in its family, and waits for the journal to be booked', () => {
    const activity = { lastByMemberOn: '2020-01-02' };
    const dormant = branchWith([holding('christmas_club', 80, 1n, { activity })]);

    expect(change(dormant, 'certificate')).toBe('account_not_eligible');
    expect(change(dormant, 'vacation_club')).toBe('vacation_club');
    expect(change(planOf('savings', { mode: 'after_hours' }), 'escrow')).toBe('account_in_use');
  });

  test('out of a certificate pays its interest, clears its terms and moves its balance', () => {
    const branch = branchWith([certificateOf()], { on: '2027-03-11' });

    expect(change(branch, 'savings')).toBe('override_required');
    expect(change(branch, 'savings', teller(['certificate']))).toBe('savings');
    expect([branch.terms(), branch.account(80).activity.earning]).toEqual([null, undefined]);
    expect(branch.lines()).toEqual(['80: 147 1096', '80: 222 -1001096', '80: 122 1001096']);
  });

  test('into a certificate issues it today, for the balance', () => {
    const branch = planOf('savings');

    change(branch, 'certificate');

    expect(branch.terms()).toMatchObject({ originalAmount: 1_000_00n, maturesOn: '2028-03-01' });
    expect(branch.reach('2027-04-01').amount).toBe(3_40n);
  });
});
