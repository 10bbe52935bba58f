import fc from 'fast-check';
import { fileItem } from '../entries/item.ts';
import {
  at,
  dayOf,
  FRIDAY,
  gateOver,
  holdOf,
  MONDAY,
  settingsWith,
  through,
} from '../gate/sheet.fixture.ts';
import { refusalOfKind } from '../reversals/undoing.ts';
import { settling } from './settling.ts';

const RUN = { purpose: 'ach', offset: 'ach_settlement', funds: 'overdraw' };
const ACH = '801100';

/** Member 1001's accounts, with the means to present an item and then to settle it. */
function presenting(accounts, { settings = {}, ...member } = {}) {
  const gate = gateOver(accounts, dayOf({ settings: settingsWith(settings) }), member);
  const { entries } = gate.sheet.changes;
  const recorded = (entry) => ({
    entry,
    lines: entry.legs.flatMap((leg) => (leg.accountId ? { ...leg, account: at(70) } : [])),
  });
  const item = { id: 'item', account: at(70), description: 'ACME', effectiveDate: FRIDAY };
  return {
    ...{ ...gate, entries },
    present: (direction, amount, fields?, run?) =>
      gate.pass(
        fileItem({ ...item, direction, amount, ...fields }, { ...RUN, ...run }),
        through('ach'),
      ),
    settle(steps) {
      const known = new Map(entries.map((entry) => [entry.id, recorded(entry)]));
      const rule = settling({ id: 'settlement', run: RUN, partOf: 'item', ...steps }, known);
      return gate.pass(rule, through('ach'));
    },
    all: () => entries.map(({ id }) => id),
    offset: () =>
      entries
        .flatMap(({ legs }) => legs)
        .reduce((sum, leg) => sum + (leg.ledgerAccount === ACH ? leg.amount : 0n), 0n),
  };
}

const portions = (...pairs) => pairs.map(([suffix, amount]) => ({ account: at(suffix), amount }));

describe('a split credit', () => {
  const ACCOUNTS = [{}, { suffix: 2 }, { suffix: 3, status: 'closed' }, { suffix: 4 }];
  const WANTED = portions([2, 60n], [3, 10n], [9, 10n], [4, 60n]);

  test.each([
    [200n, ['70: 188 80', '2: 188 60', '4: 188 60']],
    [100n, ['2: 188 60', '4: 188 40']],
    [50n, ['2: 188 50']],
  ])('of %d fills its portions in order, passing over accounts that take none', (amount, lines) => {
    const gate = presenting(ACCOUNTS);
    gate.present('credit', amount, { terms: { portions: WANTED } });
    expect(gate.lines()).toEqual(lines);
  });

  test('may go through its residual account', () => {
    const gate = presenting(ACCOUNTS);
    gate.present('credit', 200n, { terms: { portions: WANTED, splitting: 'through_residual' } });
    expect(gate.lines()).toEqual(['70: 188 200', '70: 233 -120', '2: 103 60', '4: 103 60']);
  });

  test('adds up to the item, and its return takes back every portion', () => {
    const portion = fc.tuple(fc.constantFrom(70, 0, 2, 3, 4, 9), fc.bigInt(1n, 90n));
    const splitting = fc.constantFrom('direct', 'through_residual');
    fc.assert(
      fc.property(
        fc.bigInt(1n, 300n),
        fc.array(portion, { maxLength: 10 }),
        splitting,
        (amount, pairs, how) => {
          const gate = presenting(ACCOUNTS);
          const balances = () => [70, 0, 2, 3, 4].map((suffix) => gate.account(suffix).booked);

          gate.present('credit', amount, {
            terms: { portions: portions(...pairs), splitting: how },
          });
          expect(balances().reduce((a, b) => a + b)).toBe(amount);
          expect(balances().filter((each) => each < 0n)).toEqual([]);

          gate.settle({ return: { entries: gate.all(), description: 'Returned' } });
          expect([...balances(), gate.offset()]).toEqual([0n, 0n, 0n, 0n, 0n, 0n]);
        },
      ),
    );
  });
});

test('an item of no amount is a message, and no activity', () => {
  const gate = presenting([{ activity: { lastOn: '2026-01-02', lastByMemberOn: '2026-01-02' } }]);
  gate.present('credit', 0n, {}, { purpose: 'direct_post' });
  expect(gate.lines()).toEqual(['70: 122 0']);
  expect(gate.account(70).activity).toEqual({ lastOn: '2026-01-02', lastByMemberOn: '2026-01-02' });
});

test('an item may name a ledger account, and its file another', () => {
  const gate = presenting([{}]);
  gate.present(
    'credit',
    5n,
    { account: undefined, terms: { ledgerAccount: '120000' } },
    { offset: '731000' },
  );
  expect(gate.entries[0].legs).toEqual([
    { ledgerAccount: '731000', amount: 5n },
    { ledgerAccount: '120000', amount: -5n },
  ]);
});

test('an IRA takes only an item with a code of its own, and nothing else takes that code', () => {
  const gate = presenting([{}, { suffix: 80, plan: 'traditional_ira' }]);
  const outcomes = [
    gate.present('credit', 5n, { account: at(80) }),
    gate.present('credit', 5n, { terms: { code: 114 } }),
    gate.present('credit', 5n, { account: at(80), terms: { code: 114 } }),
    gate.present('debit', 6n, { account: at(80), terms: { code: 293 } }, { funds: 'forced' }),
  ];
  expect(outcomes.map(({ suspended }) => suspended)).toEqual([
    ...['channel_not_allowed', 'account_not_eligible', undefined, 'insufficient_funds'],
  ]);
  expect(gate.entries[2].purpose).toBe('contribution');
});

test('a credit that is given early is effective at once', () => {
  const gate = presenting([{}]);
  gate.present('credit', 5n, { effectiveDate: MONDAY });
  expect(gate.entries[0].effectiveDate).toBe(FRIDAY);
});

describe('a debit that lacks funds', () => {
  const SHARES = { coverage: 'shares' };
  const MINIMUM = { minimum: { amount: 25_00n } };
  const LIMIT = { controls: { monthlyTransferLimit: 0 } };

  test.each`
    primary                               | choices                                         | settings   | uncovered
    ${{ booked: 99_00n }}                 | ${{}}                                           | ${{}}      | ${'no_cover_chosen'}
    ${{ booked: 5_00n }}                  | ${SHARES}                                       | ${{}}      | ${'beyond_shares'}
    ${{ booked: -1n }}                    | ${SHARES}                                       | ${{}}      | ${'share_negative'}
    ${{ booked: 20_00n }}                 | ${SHARES}                                       | ${MINIMUM} | ${'share_below_minimum'}
    ${{ booked: 99_00n }}                 | ${SHARES}                                       | ${LIMIT}   | ${'transfer_limit'}
    ${{ terms: { lock: 'withdrawals' } }} | ${SHARES}                                       | ${{}}      | ${'share_closed_or_locked'}
    ${{ booked: 99_00n }}                 | ${{ ...SHARES, sources: [{ account: at(9) }] }} | ${{}}      | ${'share_not_found'}
    ${{ booked: 99_00n }}                 | ${{ coverage: 'loan' }}                         | ${{}}      | ${'credit_line_not_found'}
  `('is $uncovered', ({ primary, choices, settings, uncovered }) => {
    const gate = presenting([{}, { suffix: 0, ...primary }], {
      choices,
      settings,
      terms: { regulationD: true },
    });
    expect(gate.present('debit', 10_00n).overdraft).toEqual({ uncovered, uncollected: false });
  });

  test('is uncollected only if checks on hold would have paid it', () => {
    const uncollected = (kind, amount) =>
      presenting([{ booked: 50n, holds: [{ ...holdOf(40n), kind }] }]).present('debit', amount)
        .overdraft.uncollected;
    expect([
      uncollected('check', 50n),
      uncollected('check', 51n),
      uncollected('card', 50n),
    ]).toEqual([true, false, false]);
  });

  test.each([
    [500_00n, -93_85n, [74_00n, 107_34n], [true, true]],
    ['unlimited', -148_74n, [300_00n, 275_00n], [true, true]],
    [200_00n, 325_50n, [350_00n, 400_00n], [true, false]],
    [200_00n, 0n, [200_00n], [true]],
  ])(
    'is within a courtesy limit of %s item by item, its own fee aside',
    (courtesyLimit, booked, amounts, within) => {
      const settings = { courtesyPay: { fees: { ach: 30_00n, drafts: 0n, cards: 0n } } };
      const gate = presenting([{ booked }], {
        settings,
        choices: { courtesyPay: 'yes', courtesyLimit },
      });

      const fees = amounts.map((amount) => gate.present('debit', amount).overdraft.courtesyFee);

      expect(fees).toEqual(within.map((is) => (is ? 30_00n : undefined)));
      expect(gate.lines()).toEqual(amounts.map((amount) => `70: 288 -${amount}`));
    },
  );

  test('does not count against the later debits of its run, their cover or their courtesy pay', () => {
    const gate = presenting([{ booked: 100n }, { suffix: 0, booked: 20n }, { suffix: 71 }], {
      choices: { ...SHARES, courtesyPay: 'yes', courtesyLimit: 50n },
    });
    const fate = (amount, suffix = 70, batch = 1) => {
      const { shortfall, overdraft } = gate.present(
        'debit',
        amount,
        { account: at(suffix) },
        { batch },
      );
      return shortfall ?? (overdraft ? 'courtesy' : 'paid');
    };

    expect([fate(900n), fate(90n), fate(30n), fate(40n), fate(10n, 71), fate(1n)]).toEqual([
      ...[800n, 'paid', 'paid', 'courtesy', 'courtesy', 1n],
    ]);
    expect(gate.account(0).booked).toBe(0n);
  });

  test('draws no cover where overdrafts are off', () => {
    const gate = presenting([{}, { suffix: 0, booked: 99_00n }], { choices: SHARES });
    expect(gate.present('debit', 10_00n, {}, { funds: 'checked' }).suspended).toBe(
      'insufficient_funds',
    );
    expect(gate.lines()).toEqual([]);
  });
});

describe('settling', () => {
  const fee = (purpose) => ({ account: at(70), amount: 25n, for: purpose });

  test('a return keeps the cover that the item drew, and a reversal gives that back too', () => {
    const covered = () => {
      const gate = presenting([{}, { suffix: 0, booked: 90n }], {
        choices: { coverage: 'shares' },
      });
      gate.present('debit', 30n);
      return gate;
    };
    const [returned, reversed] = [covered(), covered()];

    returned.settle({
      return: { entries: returned.all(), description: 'Returned' },
      fee: fee('returned'),
    });
    reversed.settle({ reverse: { entries: reversed.all(), reason: 'Wrong file' } });

    expect(returned.lines().slice(3)).toEqual(['70: 176 30', '70: 225 -25']);
    expect(reversed.lines().slice(3)).toEqual(['70: 1288 30', '0: 1216 30', '70: 1116 -30']);
  });

  test('a return from an account that has been closed since comes out of suspense, with no fee', () => {
    const gate = presenting([{}]);
    gate.present('debit', 30n);
    gate.sheet.apply({ kind: 'amend', accountId: 'account-70', changes: { status: 'closed' } });

    const { feeId } = gate.settle({
      return: { entries: ['item'], description: 'Returned' },
      fee: fee('returned'),
    });

    expect([feeId, gate.entries[1].legs]).toEqual([
      undefined,
      [
        { ledgerAccount: '870000', amount: -30n },
        { ledgerAccount: ACH, amount: 30n },
      ],
    ]);
  });

  test('takes nothing out of a blocked account: no return, no debit and no fee', () => {
    const gate = presenting([{ terms: { lock: 'blocked' }, booked: 100n }]);
    gate.present('credit', 30n);
    const post = { account: at(70), direction: 'debit', amount: 5n, effectiveDate: FRIDAY };

    const returned = gate.settle({ return: { entries: ['item'], description: 'Returned' } });
    const [paid, charged] = [gate.settle({ post }), gate.settle({ fee: fee('returned') })];

    expect([returned.refused?.code, paid.refused?.code, charged.feeId, gate.lines()]).toEqual([
      'account_locked',
      'account_locked',
      undefined,
      ['70: 188 30'],
    ]);
  });

  test("is the only way to undo a file's contribution, though a teller may refund its fee", () => {
    const refusal = (purpose, fileId?) => refusalOfKind({ entry: { purpose, fileId } })?.code;
    expect([
      refusal('contribution', 'file'),
      refusal('contribution'),
      refusal('overdraft_fee', 'file'),
    ]).toEqual(['not_reversible', undefined, undefined]);
  });

  test('charges an HSA no fee that the item itself has left it without', () => {
    const gate = presenting([{ plan: 'hsa_single', booked: 100_00n }]);
    const post = { account: at(70), direction: 'debit', amount: 100_00n, effectiveDate: FRIDAY };

    const paid = gate.settle({ post, fee: fee('paid') });

    expect([paid.feeId, gate.all()]).toEqual([undefined, ['settlement']]);
  });

  test.each([
    [
      'reversing the return of a debit',
      'debit',
      { reverse: { entries: ['back'], reason: 'Paid' } },
    ],
    ['reversing a credit', 'credit', { reverse: { entries: ['item'], reason: 'Not ours' } }],
    ['returning a credit', 'credit', { return: { entries: ['item'], description: 'Returned' } }],
  ])('does not overdraw an HSA by %s', (_, direction, steps) => {
    const gate = presenting([{ plan: 'hsa_single', booked: 30n }]);
    gate.present(direction, 30n);
    if (direction === 'debit') {
      gate.settle({ id: 'back', return: { entries: ['item'], description: 'Returned' } });
    }
    gate.present('debit', gate.account(70).booked - 29n, { id: 'spent' });

    expect(gate.settle(steps).refused?.code).toBe('insufficient_funds');
    gate.present('credit', 1n, { id: 'enough' });
    expect([gate.settle(steps).refused, gate.account(70).booked]).toEqual([undefined, 0n]);
  });

  test.each([
    ['a pension', 'payroll', 'credit', 155, {}, '70: 155 5'],
    ['a contribution to an HSA', 'direct_post', 'credit', 114, { plan: 'hsa_single' }, '70: 114 5'],
    ['a contribution to a share', 'direct_post', 'credit', 114, {}, '70: 122 5'],
    ["a loan's premium to a share", 'insurance', 'debit', 704, {}, '70: 264 -5'],
  ])('moves %s under a code that suits', (_, purpose, direction, code, account, line) => {
    const gate = presenting([account]);
    const post = { account: at(70), direction, amount: 5n, effectiveDate: FRIDAY, code };

    gate.settle({ run: { ...RUN, purpose }, post });

    expect(gate.lines()).toEqual([line]);
  });

  test('takes none of its steps if one is refused, and never overdraws an HSA', () => {
    const gate = presenting([{ plan: 'hsa_single', booked: 10n }]);
    gate.present('debit', 30n);
    const post = { account: at(70), direction: 'debit', amount: 30n, effectiveDate: FRIDAY };

    const paid = gate.settle({ reverse: { entries: ['item'], reason: 'Paid' }, post });
    const charged = gate.settle({ fee: fee('returned') });

    expect([paid.refused.code, charged.feeId, gate.all()]).toEqual([
      'insufficient_funds',
      undefined,
      ['item'],
    ]);
  });
});
