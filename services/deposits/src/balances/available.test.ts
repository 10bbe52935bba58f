import { at, dayOf, gateOver, holdOf, settingsWith, loanOf } from '../gate/sheet.fixture.ts';
import { availableIn } from './available.ts';

const on = (date, settings = {}) =>
  dayOf({ date, postingDate: date, settings: settingsWith(settings) });

function available(accounts, day, member?) {
  const { sheet, account } = gateOver(accounts, day, member);
  return accounts.map(({ suffix }) => availableIn(account(suffix), sheet));
}

const paying = (amount, fields = {}) => ({
  transfers: [{ loanId: 'loan-5', suffix: 0, amount, ...fields }],
});

test.each([
  ['2027-03-20', 480_00n],
  ['2027-03-27', 390_00n],
  ['2027-04-03', 300_00n],
  ['2027-04-12', 180_00n],
])('on %s, everything together leaves %s of 1,000.00', (date, left) => {
  const primary = {
    ...{ suffix: 0, booked: 1000_00n },
    terms: { freeze: { amount: 50_00n, expiresOn: '2027-05-01' } },
    holds: [
      { ...holdOf(225_00n), kind: 'check' },
      { ...holdOf(40_00n), kind: 'card' },
    ],
  };
  const loans = [loanOf({ pledge: 200_00n })];
  const day = on(date, { minimum: { amount: 5_00n }, reserve: { method: 'calendar' } });

  expect(available([primary], day, { loans, ...paying(300_00n) })).toEqual([left]);
});

test.each([
  [false, [475_00n, 500_00n, 500_00n]],
  [true, [475_00n, 475_00n, 500_00n]],
])('the minimum is kept in 00, and in 01 when that is %s', (appliesTo01, left) => {
  const accounts = [0, 1, 2].map((suffix) => ({ suffix, booked: 500_00n }));
  const day = on('2027-03-05', { minimum: { amount: 25_00n, appliesTo01 } });

  expect(available(accounts, day)).toEqual(left);
});

test("a share's pledge reduces that share, and loans' pledges only the primary", () => {
  const accounts = [
    { suffix: 0, booked: 100n },
    { suffix: 2, booked: 100n, terms: { pledge: 130n } },
  ];
  const loans = [loanOf({ pledge: 10n }), loanOf({ pledge: 5n })];

  expect(available(accounts, dayOf(), { loans })).toEqual([85n, -30n]);
});

test('a freeze counts until the day that it expires', () => {
  const frozen = {
    suffix: 2,
    booked: 100n,
    terms: { freeze: { amount: 60n, expiresOn: '2027-03-09' } },
  };

  expect(['2027-03-08', '2027-03-09'].flatMap((date) => available([frozen], on(date)))).toEqual([
    40n,
    100n,
  ]);
});

describe('the reserve for a monthly transfer of 100.00', () => {
  const reserved = (date, reserve, { primary = {}, member = paying(100_00n) } = {}) =>
    -available([{ suffix: 0, ...primary }], on(date, { reserve }), member)[0];
  const inMarch = (day) => `2027-03-${String(day).padStart(2, '0')}`;

  test.each([
    ['calendar', { 1: 60, 9: 60, 10: 100, 15: 100, 16: 0, 25: 0, 26: 30, 31: 30 }],
    ['chosen_days', { 1: 25, 10: 25, 11: 50, 15: 50, 16: 75, 20: 75, 21: 100, 31: 100 }],
    ['none', { 12: 0, 31: 0 }],
  ])('by the %s method follows the day of the month', (method, dollarsOn) => {
    for (const [day, dollars] of Object.entries(dollarsOn)) {
      expect([day, reserved(inMarch(day), { method })]).toEqual([day, BigInt(dollars * 100)]);
    }
  });

  test.each`
    method                | payrollFrequency | payrolls | dollars
    ${'weekly_payroll'}   | ${null}          | ${3}     | ${75}
    ${'weekly_payroll'}   | ${null}          | ${5}     | ${100}
    ${'biweekly_payroll'} | ${null}          | ${1}     | ${50}
    ${'biweekly_payroll'} | ${'weekly'}      | ${1}     | ${25}
    ${'weekly_payroll'}   | ${'monthly'}     | ${1}     | ${100}
    ${'weekly_payroll'}   | ${'monthly'}     | ${0}     | ${0}
  `(
    'by $method is $dollars after $payrolls payrolls',
    ({ method, payrollFrequency, payrolls, dollars }) => {
      const primary = { terms: { payrollFrequency }, activity: { payrolls } };

      expect(reserved('2027-03-05', { method }, { primary })).toBe(BigInt(dollars * 100));
    },
  );

  test('is released when the transfer posts, until its round begins again', () => {
    const member = paying(100_00n, { postedOn: '2027-03-25' });
    const chosen = (date) => reserved(date, { method: 'chosen_days' }, { member });

    expect(['2027-03-26', '2027-03-31', '2027-04-01'].map(chosen)).toEqual([0n, 0n, 25_00n]);
    expect(reserved('2027-03-26', { method: 'calendar' }, { member })).toBe(30_00n);
  });

  test('takes in the insurance premium only by the chosen days', () => {
    const primary = { terms: { insurancePremium: 7_00n } };

    expect(reserved('2027-03-12', { method: 'chosen_days' }, { primary })).toBe(57_00n);
    expect(reserved('2027-03-12', { method: 'calendar' }, { primary })).toBe(100_00n);
  });

  test('leaves out a transfer to an account that is empty, and rounds half up once', () => {
    const monthlyTransfers = [2, 3, 4].map((suffix) => ({ to: at(suffix), amount: 1n, day: 15 }));
    const accounts = [
      { suffix: 0, terms: { monthlyTransfers } },
      ...[1n, 1n, 0n].map((booked, index) => ({ suffix: 2 + index, booked })),
    ];

    expect(available(accounts, on('2027-03-01', { reserve: { method: 'chosen_days' } }))[0]).toBe(
      -1n,
    );
  });
});
