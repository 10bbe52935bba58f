import { loans } from '@estes/contracts';
import { z } from 'zod';
import { apply } from '../actions/apply.ts';
import { afterMonth } from '../close/dealer-fee.ts';
import { accrualOf, actionsOf } from '../close/night.ts';
import { loanToValue } from '../collateral/loan-to-value.ts';
import { lent, LINE, loanWith, pay } from '../loan.fixture.ts';
import { DEFAULT_SETTINGS as settings } from '../settings/settings.ts';
import { followingPayment } from '../transfers/amount.ts';
import { arrearsWishFor } from '../transfers/delinquent.ts';
import { wishFor } from '../transfers/scheduled.ts';
import { bankruptcyIndicatorOf, sendsDelinquencyNotices, statusCodeOf } from './classification.ts';
import { factsOf } from './facts.ts';
import { viewOf } from './view.ts';

const state = lent();
const chargedOff = apply(state, { kind: 'charge_off', on: '2026-03-31', reason: 'Test' });
const filed = (chapter, stage = 'filed') => ({ bankruptcy: { chapter, stage } });

test.each([
  [{}, 0, 21, null],
  [{ insider: 'employee' }, 2, 21, null],
  [{ legalAction: 'repossession' }, 39, 21, null],
  [filed('7'), 34, 40, 'A'],
  [filed('7', 'discharged'), 34, 40, 'E'],
  [filed('11', 'discharged'), 35, 41, 'F'],
  [filed('12', 'discharged'), 36, 42, 'G'],
  [filed('13'), 9, 43, 'D'],
  [filed('unknown', 'discharged'), 8, 40, 'E'],
  [filed('wisconsin_128'), 44, 45, null],
  [filed('7', 'reaffirmed'), 37, 21, 'R'],
])('a loan with %j has status %d, or %d when charged off', (details, open, lost, indicator) => {
  const [loan, gone] = [state, chargedOff].map((each) => loanWith(each, { details }));
  expect([statusCodeOf(loan), statusCodeOf(gone), bankruptcyIndicatorOf(loan.details)]).toEqual([
    open,
    lost,
    indicator,
  ]);
  expect(sendsDelinquencyNotices(loan)).toBe(!details.bankruptcy || indicator === 'R');
});

test('a debt that was charged off stands until it is recovered', () => {
  expect(chargedOff.chargeOff).toMatchObject({ principal: 10_000_00n, interest: 49_32n });
  const recovered = pay(chargedOff, '2027-01-01', 10_049_32n);
  expect([recovered.totals.recovered, statusCodeOf(loanWith(recovered))]).toEqual([10_049_32n, 38]);
});

test('a line has no credit once it has expired or closed, and keeps its limit', () => {
  const terms = {
    product: LINE,
    amount: 10_264_41n,
    creditLimit: 12_000_00n,
    payments: undefined,
    rate: '0',
  };
  const line = lent({ ...terms, expiresOn: '2026-06-01' });
  const seen = (each, today) => viewOf(loanWith(each), { today, settings });
  expect([seen(line, '2026-05-31').available, seen(line, '2026-06-01').available]).toEqual([
    1735_59n,
    0n,
  ]);
  expect(seen(pay(line, '2026-03-02', 10_264_41n), '2026-03-02').available).toBe(12_000_00n);
  expect(seen(pay(line, '2026-03-02', 10_264_41n, { code: 375 }), '2026-03-02')).toMatchObject({
    ...{ available: 0n, creditLimit: 12_000_00n, expiresOn: '2026-03-02', paymentsRemaining: null },
  });
});

test('the payments that remain are those of the contract', () => {
  const paid = loanWith(pay(state, '2026-03-02', 5000_00n));
  expect(viewOf(paid, { today: '2026-04-02', settings }).paymentsRemaining).toBe(35);
});

test('a loan that is paid centuries ahead still has dates that can be kept', () => {
  const terms = { amount: 90_000_00n, creditLimit: 90_000_00n, payments: undefined, rate: '0' };
  const line = lent({ ...terms, product: { structure: 'line' }, frequency: 'annual', payment: 1n });
  const ahead = pay(line, '2026-03-02', 80_000_00n);
  const restarted = apply(ahead, { kind: 'advance', on: '2026-03-03', amount: 1n, code: 722 });
  for (const each of [ahead, restarted]) {
    const loan = { ...loanWith(each), id: crypto.randomUUID() };
    expect(z.encode(loans.facts, factsOf(loan)).due.on).toBe('2199-01-01');
    expect(viewOf(loan, { today: '2026-03-03', settings }).firstPaymentDate < '2200').toBe(true);
  }
});

describe('a night', () => {
  test('spreads the payment again when the rate changes on the closed day before a due date', () => {
    const indexes = [{ code: 'prime', values: [{ from: '2026-01-01', rate: '9' }] }];
    const bounds = {
      floor: '0',
      ceiling: null,
      changeCap: null,
      yearlyCap: null,
      lifetimeCap: null,
    };
    const ratePlans = [{ code: 'arm', index: 'prime', offset: '0', changes: 'monthly', ...bounds }];
    const terms = { today: '2026-07-02', paymentRule: { kind: 'reamortize' } };
    const loan = loanWith(lent(terms), { details: { ratePlan: 'arm' } });
    const night = { date: '2026-07-31', next: '2026-08-03' };
    expect(
      actionsOf(loan, { ...night, settings: { ...settings, indexes, ratePlans } }),
    ).toMatchObject([
      { kind: 'rate', on: '2026-08-01' },
      { kind: 'payment_reset', on: '2026-08-02' },
    ]);
  });

  const accrued = (loan, date, next) => accrualOf(loan, { date, next, settings });

  test('accrues for the closed days after it, but not into the next month', () => {
    expect(accrued(loanWith(state), '2026-03-06', '2026-03-09')).toBe(13_15n);
    expect(accrued(loanWith(state), '2026-03-30', '2026-04-03')).toBe(50_96n);
  });

  test('accrues nothing at 90 days late, on a non-accrual grade, or after a recent restructuring', () => {
    expect(accrued(loanWith(state), '2026-06-29', '2026-06-30')).toBeGreaterThan(0n);
    expect(accrued(loanWith(state), '2026-06-30', '2026-07-01')).toBe(0n);
    const modification = { kind: 'financial_difficulty', on: '2025-09-07' };
    const accrues = (details, date = '2026-03-06') =>
      accrued(loanWith(state, { details }), date, '2026-03-09') > 0n;
    expect(
      [{ grade: 'non_accrual' }, { modification, business: {} }, { modification }].map((each) =>
        accrues(each),
      ),
    ).toEqual([false, false, true]);
    expect(accrues({ modification, business: {} }, '2026-03-07')).toBe(true);
  });

  test("changes a rate with its index, and adds the loan's own offset only when lending by risk", () => {
    const plan = { code: 'prime', index: 'prime', offset: '1', changes: 'with_index', floor: '0' };
    const unbounded = { ceiling: null, changeCap: null, yearlyCap: null, lifetimeCap: null };
    const indexes = [{ code: 'prime', values: [{ from: '2026-03-08', rate: '5.50' }] }];
    const loan = loanWith(state, { details: { ratePlan: 'prime', riskOffset: '2' } });
    const actions = (more, of = loan) =>
      actionsOf(of, {
        date: '2026-03-06',
        next: '2026-03-09',
        settings: { ...settings, indexes, ratePlans: [{ ...plan, ...unbounded }], ...more },
      });
    expect(actions({})).toMatchObject([{ on: '2026-03-08', rate: '6.50', index: '5.50' }]);
    expect(actions({ riskBasedLending: true })).toMatchObject([{ rate: '8.50' }]);
    expect(actions({}, { ...loan, state: apply(state, actions({})[0]) })).toEqual([]);
  });
});

describe('a scheduled transfer', () => {
  const automaticTransfer = { from: { member: 1001, suffix: 0 }, amount: null };
  const wish = (on, details = {}, of = state, transfersOn = 'due_dates') =>
    wishFor(loanWith(of, { details: { automaticTransfer, ...details } }), on, { transfersOn });

  test.each([
    ['2026-04-01', {}, undefined],
    ['2026-03-28', {}, 'before_first_payment'],
    ['2026-04-01', filed('13'), 'bankrupt'],
    ['2026-04-01', filed('7', 'reaffirmed'), undefined],
    ['2026-04-01', { transfersToSkip: 1 }, 'skipped'],
  ])('on %s with %j is barred by %s', (on, details, barred) => {
    expect(wish(on, details)).toMatchObject({ barred, amount: 304_22n });
  });

  test('pays no balloon, and neither does a delinquent one', () => {
    const balloon = lent({ balloonDate: '2027-03-01' });
    expect([
      wish('2027-02-01', {}, balloon).barred,
      wish('2027-03-01', {}, balloon).barred,
    ]).toEqual([undefined, 'balloon']);
    expect(arrearsWishFor(loanWith(balloon), '2027-03-02', settings).barred).toBe('balloon');
  });

  test("made once a month pays all that month's installments", () => {
    const weekly = lent({ frequency: 'weekly', payment: 100_00n, payments: 120 });
    expect(wish('2026-05-15', {}, weekly, 15).amount).toBe(500_00n);
  });

  test('follows the payment only if it equalled it, or if an escrow would be short', () => {
    const after = (amount, changes) => {
      const before = loanWith(state, {
        details: { automaticTransfer: { ...automaticTransfer, amount } },
      });
      return followingPayment(before, { ...before, state: { ...state, ...changes } })
        .automaticTransfer.amount;
    };
    const raised = { dues: { ...state.dues, payment: 320_00n } };
    expect([after(304_22n, raised), after(310_00n, raised)]).toEqual([320_00n, 310_00n]);
    expect([
      after(310_00n, { escrowPayment: 50_00n }),
      after(400_00n, { escrowPayment: 50_00n }),
    ]).toEqual([354_22n, 400_00n]);
  });

  test("that fell short is all that another member's share makes up", () => {
    const details = {
      automaticTransfer: { ...automaticTransfer, from: { member: 2002, suffix: 0 } },
    };
    const late = { ...state, lateFees: 15_00n };
    expect(arrearsWishFor(loanWith(late), '2026-04-20', settings).amount).toBe(319_22n);
    expect(
      arrearsWishFor(loanWith(late, { details, file: { missed: 40_00n } }), '2026-04-20', settings)
        .amount,
    ).toBe(40_00n);
  });
});

test('loan to value counts the liens of others, and nothing that is released', () => {
  const house = { kind: 'property', value: 250_000_00n, firstLien: 150_000_00n, secondLien: 0n };
  const sold = { kind: 'vehicle', value: 9000_00n, releasedOn: '2026-01-01' };
  expect([loanToValue(50_000_00n, [house, sold]), loanToValue(50_000_00n, [sold])]).toEqual([
    '80.00',
    null,
  ]);
});

test("a dealer's fee is expensed in a straight line, and the rest at payoff", () => {
  const fee = afterMonth(
    { amount: 100_00n, unexpensed: 100_00n, months: 3, monthsGone: 0 },
    { isOver: false },
  );
  expect(
    [fee, afterMonth(fee, { isOver: false }), afterMonth(fee, { isOver: true })].map(
      (each) => each.unexpensed,
    ),
  ).toEqual([66_67n, 33_33n, 0n]);
});
