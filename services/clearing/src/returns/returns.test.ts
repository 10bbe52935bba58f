import { isRefusal } from '@estes/contracts';
import { itemIdOf, placeOf } from '../ids.ts';
import { dueAt } from '../posting-runs/jobs.ts';
import { keptFrom } from '../reports/archive.ts';
import { nsfReport } from '../reports/nsf.ts';
import { returnList } from '../reports/return-list.ts';
import { DEFAULT_SETTINGS } from '../settings/settings.ts';
import { deadlineFor } from './deadlines.ts';
import { decide, exceptionOf, isBelowMinimum } from './defaults.ts';

const ACCOUNT = { member: 1001, suffix: 70 };
const MINIMUM = { amount: 250_00n, suffixes: [70], fee: 5_00n };
const SETTINGS = {
  ach: { ...DEFAULT_SETTINGS.ach, nsfFee: 25_00n },
  drafts: {
    ...DEFAULT_SETTINGS.drafts,
    nsfFee: 30_00n,
    transferLimitFee: 10_00n,
    minimum: MINIMUM,
  },
};

describe('by default', () => {
  const LACKING = { uncovered: 'beyond_shares', uncollected: false };

  test.each`
    policy      | rejection                   | overdraft                              | reason                      | decision          | fee
    ${'drafts'} | ${null}                     | ${LACKING}                             | ${'insufficient_funds'}     | ${'return'}       | ${30_00n}
    ${'ach'}    | ${null}                     | ${LACKING}                             | ${'insufficient_funds'}     | ${'return'}       | ${25_00n}
    ${'ach'}    | ${null}                     | ${{ ...LACKING, uncollected: true }}   | ${'uncollected_funds'}      | ${'return'}       | ${25_00n}
    ${'ach'}    | ${'insufficient_funds'}     | ${LACKING}                             | ${'insufficient_funds'}     | ${'return'}       | ${25_00n}
    ${'drafts'} | ${null}                     | ${{ ...LACKING, courtesyFee: 20_00n }} | ${'insufficient_funds'}     | ${'courtesy_pay'} | ${20_00n}
    ${'drafts'} | ${null}                     | ${{ ...LACKING, courtesyFee: 0n }}     | ${'insufficient_funds'}     | ${'courtesy_pay'} | ${0n}
    ${'drafts'} | ${'payment_stopped'}        | ${undefined}                           | ${'payment_stopped'}        | ${'return'}       | ${0n}
    ${'drafts'} | ${'account_closed'}         | ${undefined}                           | ${'account_closed'}         | ${'return'}       | ${0n}
    ${'drafts'} | ${'account_not_found'}      | ${undefined}                           | ${'account_not_found'}      | ${'return'}       | ${0n}
    ${'drafts'} | ${'transfer_limit_reached'} | ${undefined}                           | ${'transfer_limit_reached'} | ${'return'}       | ${10_00n}
    ${'drafts'} | ${'below_minimum_amount'}   | ${undefined}                           | ${'below_minimum_amount'}   | ${'return'}       | ${5_00n}
  `('$policy with $reason: $decision for $fee', ({ policy, rejection, overdraft, ...expected }) => {
    const answered = { item: ACCOUNT, outcome: { overdraft }, reason: rejection };
    expect(exceptionOf(answered, policy, SETTINGS)).toMatchObject({
      ...{ ...expected, returnable: true, rejected: rejection !== null },
    });
  });

  test('a return is never returned, nor is an item of a kind that has no returns', () => {
    const rejected = (reason, policy) =>
      exceptionOf({ item: ACCOUNT, outcome: {}, reason }, policy, SETTINGS);
    expect(rejected('incoming_return', 'ach')).toMatchObject({ returnable: false });
    expect(rejected('insufficient_funds', undefined)).toMatchObject({ returnable: false, fee: 0n });
    expect(rejected(null, 'ach')).toBeUndefined();
  });

  test('only a smaller debit on a listed suffix is below the minimum', () => {
    const below = (direction, amount, suffix) =>
      isBelowMinimum({ direction, amount, suffix }, MINIMUM);
    expect([
      below('debit', 249_99n, 70),
      below('debit', 250_00n, 70),
      below('debit', 1n, 71),
      below('credit', 1n, 70),
    ]).toEqual([true, false, false, false]);
  });
});

describe('a decision', () => {
  const NSF = {
    ...{
      decision: 'return',
      fee: 7n,
      usualFee: 30n,
      courtesyFee: 20n,
      payTo: null,
      returnCode: null,
    },
    ...{ rejected: false, amount: 100n, accountNumber: ACCOUNT },
  };
  const UNKNOWN = { ...NSF, rejected: true, accountNumber: null, fee: 0n, usualFee: 0n };

  test.each([
    [{ decision: 'return' }, 7n],
    [{ decision: 'pay' }, 0n],
    [{ decision: 'pay_and_charge' }, 30n],
    [{ decision: 'courtesy_pay' }, 20n],
    [{ decision: 'courtesy_pay', fee: 0n }, 0n],
  ])('brings its own fee unless one is given: %#', (changes, fee) => {
    expect(decide(NSF, changes)).toMatchObject({ decision: changes.decision, fee });
  });

  test.each([
    ['fee', NSF, { decision: 'pay', fee: 1n }],
    ['payTo', NSF, { decision: 'pay', payTo: ACCOUNT }],
    ['returnCode', NSF, { decision: 'pay', returnCode: 'R01' }],
    ['payTo', UNKNOWN, { decision: 'pay' }],
    ['payTo', UNKNOWN, { payTo: ACCOUNT }],
    ['fee', UNKNOWN, { fee: 1n }],
  ])('that makes no sense is refused for its %s', (field, before, changes) => {
    const refusal = decide(before, changes);
    expect(isRefusal(refusal) && refusal.message).toMatch(new RegExp(`^${field}: `));
  });

  test('to return forgets where the item was to be paid', () => {
    const paid = { ...UNKNOWN, ...decide(UNKNOWN, { decision: 'pay', payTo: ACCOUNT }) };
    expect([paid.payTo, decide(paid, { decision: 'return' }).payTo]).toEqual([ACCOUNT, null]);
  });
});

test.each`
  settled         | days | today           | dueOn           | finalizeBy      | timing
  ${'2016-05-05'} | ${2} | ${'2016-05-05'} | ${'2016-05-09'} | ${'2016-05-06'} | ${'in_time'}
  ${'2016-05-05'} | ${1} | ${'2016-05-06'} | ${'2016-05-06'} | ${'2016-05-06'} | ${'last_day'}
  ${'2027-11-24'} | ${2} | ${'2027-11-27'} | ${'2027-11-29'} | ${'2027-11-26'} | ${'late'}
`('what settled on $settled is due on $dueOn', ({ settled, days, today, ...deadline }) => {
  expect(deadlineFor(settled, { dueBankingDays: days }, today)).toEqual(deadline);
});

describe('reports', () => {
  async function linesOf(pages) {
    const lines = [];
    for await (const page of pages)
      lines.push(
        ...page.map((line) =>
          line
            .trim()
            .split(/\s{2,}/)
            .join(' | '),
        ),
      );
    return lines;
  }
  const described = (member, amount, fields?) => ({
    ...{
      id: `${amount}`,
      accountNumber: { member, suffix: 70 },
      direction: 'debit',
      amount,
      fee: 0n,
    },
    ...{ rejected: false, uncovered: 'beyond_shares', reason: 'insufficient_funds' },
    ...{ reference: 'TRACE', standing: {}, ...fields },
  });

  test('the NSF report groups items by account across its pages, and totals them', async () => {
    const position = { available: -362_10n, shareAvailable: 347_45n, courtesyLimit: 200_00n };
    const own = { standing: { name: 'TEST MEMBER', position }, asSent: { account: '624770' } };
    const lacking = [
      350_00n,
      400_00n,
      275_00n,
      300_00n,
      800_00n,
      74_00n,
      107_34n,
      494_71n,
      625_00n,
    ];
    const rejected = [200_00n, 150_00n, 128_74n, 285_17n, 168_87n, 162_23n];

    const lines = await linesOf(
      nsfReport([
        [described(624, 312_38n, { ...own, draftNumber: 599 })],
        [described(624, 146_00n, { ...own, draftNumber: 600 })],
        lacking.map((amount) => described(700, amount)),
        rejected.map((amount) =>
          described(800, amount, { rejected: true, reason: 'payment_stopped' }),
        ),
      ]),
    );

    expect(lines.slice(3, 6)).toEqual([
      'J | 624-7-70 | TEST MEMBER | *CP 200.00 | -362.10 | 347.45',
      '599 | 312.38 | 624770 | TRACE | insufficient funds',
      '600 | 146.00 | 624770 | TRACE | insufficient funds',
    ]);
    expect(lines.slice(-6)).toEqual([
      ...['Rejected | 6 | 1095.01', 'NSF | 11 | 3884.43', 'All | 17 | 4979.44', ''],
      ...['* | Rejected, and never in the account', 'J | It is more than the shares can cover'],
    ]);
  });

  test('the return list totals what was returned', async () => {
    const items = [900_00n, 166_50n, 226_25n, 90_05n, 315_00n].map((amount) =>
      described(1, amount),
    );
    expect((await linesOf(returnList([items]))).at(-1)).toBe(
      'Returned | Items: 5 | 1697.80 | 0.00 | 0.00',
    );
  });

  test.each([
    ['day', '2027-03-31'],
    ['two_weeks', '2027-03-18'],
    ['month', '2027-03-01'],
    ['two_years', '2025-04-01'],
    ['unlimited', undefined],
  ])('a retention of %s keeps those from %s, once March has closed', (retention, first) => {
    expect(keptFrom(retention, '2027-03-31')).toBe(first);
  });
});

test("the close gives the next day's ACH credits early, or leaves that day to staff", () => {
  const days = { date: '2027-03-05', next: '2027-03-08' };
  const due = (at, nextDay) => dueAt({ at, ...days }, nextDay);

  expect(due('closing', 'after_close')).toEqual({ through: days.date });
  expect(due('closing', 'during_close')).toEqual({ through: days.date, creditsThrough: days.next });
  expect(due('opening', 'during_close').kinds).toContain('ach');
  expect(due('opening', 'by_staff').kinds).not.toContain('ach');
});

test("an item's id gives its file and its position", () => {
  const fileId = '01936b2e-1e85-7000-8000-5c1d3a9e4f10';
  const { least, greatest, position } = placeOf(itemIdOf(fileId, 1_000_000));
  expect([least <= fileId, fileId <= greatest, position]).toEqual([true, true, 1_000_000]);
});
