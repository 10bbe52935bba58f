import { randomUUID } from 'node:crypto';
import { availableIn } from '../balances/available.ts';
import { transaction } from '../entries/transaction.ts';
import {
  accountOf,
  at,
  CLOSING,
  dayOf,
  FRIDAY,
  gateOver,
  lateLoanOf,
  loanOf,
  membershipOf,
  settingsWith,
  through,
} from '../gate/sheet.fixture.ts';
import { fileItem } from '../entries/item.ts';
import { fundingOf } from '../overdraft/funding.ts';
import { loansOf } from '../visits/loans.ts';
import { collecting } from './collect.ts';
import { creditIn, daysLateOf } from './loan.ts';
import { convertingLoan } from './opening.ts';
import { sweepingLoan } from './sweep.ts';

const STAFF = through('staff');
const lineOf = (fields = {}) =>
  loanOf({ suffix: 75, principal: 400_00n, line: { limit: 1000_00n, expiresOn: null }, ...fields });

const moving = (from, to, amount, loan?) =>
  transaction({
    ...{ purpose: 'transfer', description: 'Test', method: 'transfer', loan },
    ...{ debits: [{ account: at(from), amount }], credits: [{ account: at(to), amount }] },
  });

const outcomeOf = (answer) => (typeof answer === 'string' ? answer : 'posted');
const funded = (member, day?) => gateOver([{ suffix: 0, booked: 5000_00n }], day, member);

describe('a payment', () => {
  const owing = { interestOwing: 10_00n, lateFees: 5_00n };

  test.each([
    [{}, 1015_00n, undefined, 'posted'],
    [{}, 1015_01n, undefined, 'payment_over_payoff'],
    [{}, 1014_99n, { closeout: true }, 'payment_under_payoff'],
    [{}, 1000_01n, { principalOnly: true }, 'payment_over_payoff'],
    [{}, 100_00n, { interest: 1_00n }, 'override_required'],
    [{ locked: true }, 1_00n, undefined, 'account_locked'],
    [{ status: 'closed' }, 1_00n, undefined, 'account_closed'],
    [{ status: 'charged_off' }, 1_00n, undefined, 'posted'],
  ])('to a loan with %p, of %p and %p, is %s', (fields, amount, options, outcome) => {
    const gate = funded({ loans: [loanOf({ debt: owing, ...fields })] });
    expect(outcomeOf(gate.pass(moving(0, 5, amount, options), STAFF))).toBe(outcome);
  });

  test('counts against the payoff, and cures the loan, before it is booked', () => {
    const settings = settingsWith({ controls: { delinquentAfterDays: 10 } });
    const gate = gateOver([{ suffix: 0, booked: 5000_00n }, {}], dayOf({ ...CLOSING, settings }), {
      loans: [lateLoanOf(12)],
    });
    const tried = (to, amount) => outcomeOf(gate.pass(moving(0, to, amount), STAFF));
    expect([tried(71, 1n), tried(5, 99_99n), tried(71, 1n), tried(5, 1n), tried(71, 1n)]).toEqual([
      ...['override_required', 'posted', 'override_required', 'posted', 'posted'],
    ]);
    expect([tried(5, 900_01n), tried(5, 900_00n)]).toEqual(['payment_over_payoff', 'posted']);
    expect(daysLateOf(gate.sheet.loan(loanOf()), '2028-01-01')).toBe(0);
  });

  test('may spend the shares that secure the loan only to close it', () => {
    const gate = gateOver([{ suffix: 0, booked: 1000_00n }], undefined, {
      loans: [loanOf({ pledge: 1000_00n })],
    });
    expect(gate.pass(moving(0, 5, 1000_00n), STAFF)).toBe('insufficient_funds');
    gate.pass(moving(0, 5, 1000_00n, { closeout: true }), STAFF);
    expect(gate.lines()).toEqual(['0: 203 -100000', '5: 375 100000']);
    expect(availableIn(gate.account(0), gate.sheet)).toBe(0n);
  });

  test('is no closeout on a day before the last posting', () => {
    const closeoutOn = (effectiveDate) =>
      transaction({
        ...{ purpose: 'transfer', description: 'Test', method: 'transfer', effectiveDate },
        loan: { closeout: true },
        debits: [{ account: at(0), amount: 1000_00n }],
        credits: [{ account: at(5), amount: 1000_00n }],
      });
    const gate = funded({ loans: [loanOf({ debt: { interestFrom: '2027-03-03' } })] });
    const tried = (date) => outcomeOf(gate.pass(closeoutOn(date), STAFF));
    expect([tried('2027-03-02'), tried('2027-03-03')]).toEqual([
      'effective_date_refused',
      'posted',
    ]);
  });
});

describe('an advance', () => {
  const teller = (limits = {}) =>
    through('staff', { employee: { tellerNumber: '1', branch: 1, ...limits } });

  test.each([
    [{ loans: [lineOf()] }, 600_00n, STAFF, 'posted'],
    [{ loans: [lineOf()] }, 600_01n, STAFF, 'insufficient_funds'],
    [{ loans: [lineOf()] }, 600_01n, teller(), 'override_required'],
    [{ loans: [lineOf()] }, 100_01n, teller({ maxLoanIssueCents: '10000' }), 'override_required'],
    [{ loans: [lineOf(), loanOf()], limit: 1500_00n }, 100_00n, STAFF, 'posted'],
    [{ loans: [lineOf(), loanOf()], limit: 1500_00n }, 100_01n, STAFF, 'override_required'],
    [
      { loans: [lineOf({ line: { limit: 1000_00n, expiresOn: FRIDAY } })] },
      1n,
      teller(),
      'credit_line_expired',
    ],
    [{ loans: [lineOf({ line: null })] }, 1n, STAFF, 'not_a_credit_line'],
    [
      { loans: [lineOf({ selfServiceTransfers: 'to_only' })], terms: { selfService: true } },
      1n,
      through('self_service'),
      'channel_not_allowed',
    ],
  ])('meets its limits in case %#', (member, amount, context, outcome) => {
    expect(outcomeOf(funded(member).pass(moving(75, 0, amount), context))).toBe(outcome);
  });

  test("counts with a visit's other advances towards the member's limit", () => {
    const { sheet } = funded({ loans: [lineOf(), lineOf({ suffix: 76 })], limit: 1000_00n });
    const none = {
      checks: [],
      drafts: [],
      withdrawals: [],
      closeouts: [],
      deposits: [],
      payments: [],
    };
    const drawing = (amount) => {
      const advances = [75, 76].map((suffix) => ({ account: at(suffix), amount }));
      return loansOf(sheet, STAFF, { ...none, officialChecks: [], advances }).code;
    };
    expect([drawing(100_00n), drawing(100_01n)]).toEqual([undefined, 'override_required']);
  });

  test('is spent at once, so that two cannot take the same credit', () => {
    const gate = funded({ loans: [lineOf()] }, CLOSING);
    const tried = (amount) => outcomeOf(gate.pass(moving(75, 0, amount), STAFF));
    expect([tried(400_00n), tried(400_00n), tried(200_00n)]).toEqual([
      'posted',
      'insufficient_funds',
      'posted',
    ]);
    expect(creditIn(gate.sheet.loan(lineOf()), FRIDAY)).toBe(0n);
  });
});

test.each([
  ['loan', lineOf(), [[75, 200_00n]]],
  [
    'shares_then_loan',
    lineOf(),
    [
      [0, 100_00n],
      [75, 100_00n],
    ],
  ],
  [
    'loan_then_shares',
    lineOf({ principal: 925_00n }),
    [
      [75, 75_00n],
      [0, 82_00n],
    ],
  ],
  ['loan', lineOf({ due: lateLoanOf(1).due }), []],
  ['loan', lineOf({ suffix: 76 }), []],
  ['loan', lineOf({ bankruptcy: 'filed' }), []],
])(
  'cover by %s is drawn in order, in its own steps and for its own fee',
  (coverage, line, transfers) => {
    const settings = settingsWith({ overdraft: { advanceStep: 50_00n, advanceFee: 2_00n } });
    const gate = gateOver([{ suffix: 0, booked: 100_00n }, { suffix: 70 }], dayOf({ settings }), {
      loans: [line],
      choices: { coverage },
    });
    const debit = { account: gate.account(70), amount: 155_00n, kind: 'cards' };
    const funding = fundingOf(gate.sheet, through('card'), debit);
    expect(funding.transfers.map(({ source, amount }) => [source.suffix, amount])).toEqual(
      transfers,
    );
  },
);

describe('a transfer for a loan', () => {
  const collect = (gate, amount, more = {}) =>
    gate.pass(collecting({ id: randomUUID(), loan: at(5), amount, creditsSeen: 0n, ...more }));
  const scheduled = { dueOn: FRIDAY, donor: at(0) };

  test('takes what is there, and says how much was wanted', () => {
    const gate = gateOver([{ suffix: 0, booked: 40_00n }], undefined, { loans: [loanOf()] });
    expect(collect(gate, 50_52n)).toMatchObject({ wanted: 50_52n, moved: 40_00n });
    expect(collect(gate, 413_88n, { creditsSeen: 40_00n })).toMatchObject({
      wanted: 413_88n,
      moved: 0n,
    });
    expect(gate.lines()).toEqual(['0: 243 -4000', '5: 343 4000']);
  });

  test('outranks holds when it is scheduled, and never the minimum', () => {
    const day = dayOf({ settings: settingsWith({ minimum: { amount: 5_00n } }) });
    const share = { suffix: 0, booked: 100_00n, terms: { pledge: 60_00n, lock: 'withdrawals' } };
    const gate = () => gateOver([share], day, { loans: [loanOf({ pledge: 30_00n })] });
    expect([collect(gate(), 200_00n, scheduled).moved, collect(gate(), 200_00n).moved]).toEqual([
      95_00n,
      35_00n,
    ]);
  });

  test('is made once for a due date, within the monthly cap, and no further than the payoff', () => {
    const gate = funded({ loans: [loanOf({ monthlyCap: 2, principal: 150_00n })] });
    const on = (dueOn) => collect(gate, 100_00n, { ...scheduled, dueOn });
    expect([on(FRIDAY), on(FRIDAY), on('2027-03-06'), on('2027-03-07')]).toMatchObject([
      { moved: 100_00n },
      { refused: 'already_made' },
      { moved: 50_00n, paysOff: true },
      { refused: 'monthly_cap' },
    ]);
  });

  test('is effective on a closed day that it is made ahead of, and counts in that month', () => {
    const gate = funded({ loans: [loanOf({ monthlyCap: 1 })] });
    const on = (dueOn, effectiveOn) => collect(gate, 100_00n, { ...scheduled, dueOn, effectiveOn });
    expect([on('2027-03-25').moved, on('2027-04-01', '2027-04-01').moved]).toEqual([
      100_00n,
      100_00n,
    ]);
    expect(gate.sheet.changes.entries.map((each) => each.effectiveDate)).toEqual([
      FRIDAY,
      '2027-04-01',
    ]);
  });

  test("collects no arrears while any of the borrower's loans is under a stay", () => {
    const beside = (bankruptcy) => funded({ loans: [loanOf(), loanOf({ suffix: 6, bankruptcy })] });
    expect(collect(beside('filed'), 1n).refused).toBe('bankrupt');
    expect(collect(beside('discharged'), 1n).moved).toBe(1n);
  });

  test('does not collect what has been paid since, or from a share that is exempt', () => {
    const gate = funded({ loans: [loanOf()] });
    gate.pass(moving(0, 5, 30_00n), STAFF);
    expect(collect(gate, 50_00n).moved).toBe(20_00n);
    const exempt = gateOver(
      [{ suffix: 0, booked: 1n, terms: { exemptFromCollection: true } }],
      undefined,
      { loans: [loanOf()] },
    );
    expect(collect(exempt, 1n).refused).toBe('exempt');
  });
});

test("a credit's portion for a loan stops at its payoff, at its monthly cap and in bankruptcy", () => {
  const gate = gateOver([{}], undefined, {
    loans: [
      loanOf({ principal: 150_00n }),
      loanOf({ suffix: 6, monthlyCap: 1 }),
      loanOf({ suffix: 7, bankruptcy: 'filed' }),
    ],
  });
  const portions = [5, 6, 7].map((suffix) => ({ account: at(suffix), amount: 100_00n }));
  const item = {
    account: at(70),
    direction: 'credit',
    amount: 500_00n,
    effectiveDate: FRIDAY,
    terms: { portions },
  };
  for (const id of [randomUUID(), randomUUID()]) {
    gate.pass(
      fileItem({ id, ...item }, { purpose: 'ach', funds: 'overdraw', offset: 'ach_settlement' }),
      through('ach'),
    );
  }
  expect(gate.lines()).toEqual([
    '70: 188 30000',
    '5: 388 10000',
    '6: 388 10000',
    '70: 188 45000',
    '5: 388 5000',
  ]);
});

test.each([
  [{}, 1n, true],
  [{}, -1n, true],
  [{ bankruptcy: 'filed' }, 1n, false],
  [{ due: lateLoanOf(1).due }, 1n, true],
  [{ due: lateLoanOf(1).due }, -1n, false],
])('a sweep with a line moves money in case %#', (fields, surplus, moves) => {
  const gate = funded({ loans: [lineOf(fields)] });
  const closing = { facts: gate.sheet, context: through('system'), date: FRIDAY };
  const { line } = sweepingLoan(closing, { account: gate.account(0), partner: at(75), surplus });
  expect(line.outcome.startsWith('Moved')).toBe(moves);
});

test('a loan is converted although its member is blocked, since nothing new is lent', () => {
  const { sheet } = gateOver([{ suffix: 0, terms: { lock: 'blocked' } }]);
  expect(convertingLoan({ facts: loanOf(), suffixes: [5] }, sheet).account).toEqual(at(5));
});

test.each([
  ['charged_off', 'closed', at(5)],
  ['charged_off', 'purged', undefined],
  ['open', 'closed', undefined],
])('converting a loan that is %s, when the primary share is %s, gives %p', (status, share, to) => {
  const membership = membershipOf(share === 'closed' ? [accountOf({ status: share }, 0)] : []);
  const row = { facts: loanOf({ status }), suffixes: [5] };
  expect(convertingLoan(row, { membership: () => membership }).account).toEqual(to);
});
