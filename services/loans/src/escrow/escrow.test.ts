import { addMonths } from '@estes/contracts';
import fc from 'fast-check';
import { lent, loanWith, pay } from '../loan.fixture.ts';
import { DEFAULT_SETTINGS as settings } from '../settings/settings.ts';
import { isYearOver } from './analysis-job.ts';
import { analysisOf, plainMonthlyOf, project } from './analysis.ts';
import { mayAdvance } from './bills-job.ts';
import { broughtInto, movedOn } from './bills.ts';
import { faultOfShare } from './linking.ts';

const bill = (amount, dueOn, everyMonths = 12) => ({
  code: 'a',
  kind: 'tax',
  amount,
  dueOn,
  everyMonths,
});
/** 12 CFR part 1024, appendix E */
const BILLS = [
  bill(500_00n, '2026-07-25'),
  bill(360_00n, '2026-09-20'),
  bill(700_00n, '2026-12-10'),
];
const YEAR = { bills: BILLS, cushionMonths: 2, yearFrom: '2026-07-01', isCurrent: true };
const TERMS = { method: 'respa', bills: BILLS, cushionMonths: 2 };
const mortgage = (more = {}) =>
  lent({ today: '2026-05-15', firstPaymentDate: '2026-07-01', ...more });

test.each([
  [1_200_00n, null, 100_00n],
  [1_200_00n, 16, 106_25n],
])('plainly, %d a year with an extra fraction of %s is %d', (yearly, extraFraction, monthly) => {
  expect(plainMonthlyOf({ bills: [bill(yearly)], extraFraction })).toBe(monthly);
});

test('the total payment has the escrow in it', () => {
  const state = mortgage({ payments: undefined, payment: 221_78n });
  const terms = { method: 'plain', bills: [bill(1_194_96n, '2026-12-01')] };

  expect(analysisOf(state, terms, { on: '2026-05-15', balance: 0n, settings })).toMatchObject({
    ...{ escrow: 99_58n, totalPayment: 321_36n },
  });
});

describe('the aggregate analysis', () => {
  test("gives appendix E's trial balance", () => {
    const { monthly, projection } = project({ ...YEAR, openingBalance: 1_040_00n }, settings);

    expect(monthly).toBe(130_00n);
    expect(projection).toMatchObject({
      lowPoint: -780_00n,
      cushion: 260_00n,
      requiredBalance: 1_040_00n,
    });
    expect(projection.months.map(({ balance }) => Number(balance) / 100)).toEqual([
      670, 800, 570, 700, 830, 260, 390, 520, 650, 780, 910, 1040,
    ]);
  });

  const asking = { escrowAsksSmallShortages: true };
  test.each`
    openingBalance | more                            | handling      | monthly    | figures
    ${800_00n}     | ${{}}                           | ${'spread'}   | ${150_00n} | ${{ shortage: 240_00n }}
    ${800_00n}     | ${{ escrowShortageMonths: 24 }} | ${'spread'}   | ${140_00n} | ${{}}
    ${910_00n}     | ${asking}                       | ${'spread'}   | ${140_83n} | ${{}}
    ${910_01n}     | ${asking}                       | ${'asked'}    | ${130_00n} | ${{ shortage: 129_99n }}
    ${-160_00n}    | ${{}}                           | ${'spread'}   | ${230_00n} | ${{ deficiency: 160_00n }}
    ${1_100_00n}   | ${{}}                           | ${'refunded'} | ${130_00n} | ${{ surplus: 60_00n }}
    ${1_090_00n}   | ${{}}                           | ${'refunded'} | ${130_00n} | ${{ surplus: 50_00n }}
    ${1_088_00n}   | ${{}}                           | ${'credited'} | ${126_00n} | ${{}}
    ${1_100_00n}   | ${{ isCurrent: false }}         | ${'retained'} | ${130_00n} | ${{}}
  `(
    'with $openingBalance, is $handling',
    ({ openingBalance, more, handling, monthly, figures }) => {
      expect(project({ ...YEAR, openingBalance, ...more }, { ...settings, ...more })).toMatchObject(
        {
          monthly,
          projection: { handling, ...figures },
        },
      );
    },
  );

  test('never runs dry from the required balance, and holds no more than a sixth at its lowest', () => {
    const anyBill = fc
      .tuple(fc.bigInt(1n, 9_000_00n), fc.nat(11), fc.constantFrom(1, 3, 6, 12))
      .map(([amount, month, every]) => bill(amount, addMonths('2026-07-31', month % every), every));
    fc.assert(
      fc.property(fc.array(anyBill, { minLength: 1, maxLength: 6 }), (bills) => {
        const { projection } = project({ ...YEAR, bills, openingBalance: 0n }, settings);
        let [balance, lowest, yearly] = [
          projection.requiredBalance,
          projection.requiredBalance,
          0n,
        ];
        let unpaid = bills;
        for (const { month, paidIn } of projection.months) {
          const isDue = ({ dueOn }) => dueOn.startsWith(month);
          const out = unpaid.filter(isDue).reduce((sum, { amount }) => sum + amount, 0n);
          unpaid = unpaid.map((each) => (isDue(each) ? movedOn(each) : each));
          [balance, yearly] = [balance + paidIn - out, yearly + out];
          if (balance < lowest) lowest = balance;
        }
        expect(lowest >= 0n && lowest * 6n <= yearly).toBe(true);
      }),
      { seed: 1 },
    );
  });

  test('takes arrears to be paid, and bills that come before its year', () => {
    const state = { ...mortgage(), escrowPayment: 130_00n };
    const analysis = analysisOf(state, TERMS, { on: '2026-07-20', balance: 1_040_00n, settings });

    expect(analysis).toMatchObject({
      ...{ yearFrom: '2026-08-01', escrow: 130_00n },
      projection: { openingBalance: 670_00n, handling: 'none' },
    });
  });

  test('shares a year among the installments of a biweekly loan', () => {
    const state = mortgage({ frequency: 'biweekly' });
    const occasion = { on: '2026-05-15', balance: 1_040_00n, settings };

    expect(analysisOf(state, TERMS, occasion).escrow).toBe(60_00n);
  });
});

test("a year is over when its last month's installment is paid or past", () => {
  const state = mortgage();
  const file = { escrow: { method: 'respa', yearFrom: '2025-08-01' } };
  const [owing, paid] = [state, pay(state, '2026-06-20', state.dues.payment)].map((each) =>
    loanWith(each, { file }),
  );

  expect([isYearOver(paid, '2026-06-30'), isYearOver(paid, '2026-07-01')]).toEqual([false, true]);
  expect([isYearOver(owing, '2026-07-01'), isYearOver(owing, '2026-07-02')]).toEqual([false, true]);
});

test.each([
  ['tax', 'respa', '2026-07-31', true],
  ['tax', 'respa', '2026-08-01', false],
  ['insurance', 'respa', '2026-08-01', true],
  ['insurance', 'plain', '2026-08-01', false],
])('%s under %s, with July unpaid on %s, is advanced: %s', (kind, method, on, advanced) => {
  const loan = loanWith(mortgage(), { file: { escrow: { method } } });

  expect(mayAdvance(loan, { kind }, on)).toBe(advanced);
});

test('only a date in a past year is brought forward', () => {
  const dates = ['2026-12-01', '2027-01-15'].map(
    (on) => broughtInto('2027-03-05', bill(1n, on)).dueOn,
  );

  expect(dates).toEqual(['2027-12-01', '2027-01-15']);
});

test.each([
  [{ suffix: 2 }, undefined],
  [{ suffix: 99 }, undefined],
  [{ suffix: 1 }, /not in 02/],
  [{ suffix: 70 }, /not in 02/],
  [{ member: 7 }, /loan's member/],
  [{ kind: 'certificate' }, /certificate/],
  [{ plan: 'hsa_single' }, /HSA/],
  [{ status: 'closed' }, /closed/],
  [{ suffix: 46 }, /is the escrow of/],
])('a share with %j', ({ member = 1001, suffix = 45, ...more }, fault) => {
  const share = { accountNumber: { member, suffix }, status: 'open', kind: 'escrow', ...more };
  const other = { ...loanWith(mortgage(), { file: { escrowSuffix: 46 } }), id: 'other' };

  expect(faultOfShare(loanWith(mortgage()), share, [other])).toEqual(
    fault && expect.stringMatching(fault),
  );
});
