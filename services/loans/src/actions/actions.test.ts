import { loans } from '@estes/contracts';
import { fivePercentOf } from '../close/night.ts';
import { legsOf, partsOf } from '../desk/legs.ts';
import { linesOf } from '../desk/postings.ts';
import { lent, LINE, pay, payment } from '../loan.fixture.ts';
import { dailyInterestOn, standingOn } from '../state/standing.ts';
import { apply } from './apply.ts';
import { lateFeesAfter } from './late-fee.ts';
import { changeDateIn, indexedRate } from './rates.ts';

const loan = lent();
const splitOf = (before, after) => {
  const { lateFee, interest, principal, escrow, excess } = partsOf({ before, after });
  return {
    lateFee: -lateFee,
    interest: -interest,
    principal: -principal,
    escrow: -escrow,
    excess: -excess,
  };
};

describe('interest on 10,000.00 at 6%', () => {
  test('is by days over 365 or 360, and a leap day counts', () => {
    expect(loans.interestOn(loan, '2026-03-31')).toBe(49_32n);
    expect(loans.interestOn(lent({ interestMethod: 'actual_360' }), '2026-04-01')).toBe(51_67n);
    expect(loans.interestOn(lent({ today: '2023-12-01' }), '2024-03-01')).toBe(149_59n);
    expect(dailyInterestOn(lent({ amount: 36_558_85n, rate: '2.5' }), '2026-03-02')).toBe('2.5040');
  });

  test('follows a new rate from its day, or from the last posting', () => {
    const raised = (accrueFirst) =>
      apply(loan, { kind: 'rate', on: '2026-03-11', rate: '7', accrueFirst });
    expect(raised(true).interestOwing).toBe(16_44n);
    expect(loans.interestOn(raised(true), '2026-03-31')).toBe(54_80n);
    expect(loans.interestOn(raised(false), '2026-03-31')).toBe(57_53n);
  });

  test('is at the introductory rate while that lasts, and capped during active duty', () => {
    const teased = lent({ introductory: { rate: '0', months: 1 } });
    expect([loans.rateOn(teased, '2026-03-31'), loans.rateOn(teased, '2026-04-01')]).toEqual([
      '0',
      '6',
    ]);
    expect(loans.interestOn(teased, '2026-05-01')).toBe(49_32n);
    const special = { kind: 'active_duty', rate: '6', from: '2026-03-01', until: null };
    const serving = apply(lent({ rate: '15' }), {
      kind: 'special_rate',
      on: '2026-03-01',
      special,
    });
    expect(loans.interestOn(serving, '2026-03-31')).toBe(49_32n);
  });

  test('is not earned on a premium that a home secures', () => {
    const home = lent({ product: { dwelling: true } });
    const billed = apply(home, { kind: 'advance', on: '2026-03-01', amount: 500_00n, code: 764 });
    expect([billed.principal, loans.interestOn(billed, '2026-03-31')]).toEqual([
      10_500_00n,
      49_32n,
    ]);
    expect(pay(billed, '2026-03-31', 300_00n).unfinanced).toBe(200_00n);
  });

  describe('by months', () => {
    const monthly = (more = {}) =>
      lent({
        interestMethod: 'monthly_360',
        firstPaymentDate: '2026-04-15',
        today: '2026-03-15',
        ...more,
      });

    test('is 50.00 from the first of each payment month, whichever day it is paid', () => {
      const owed = ['2026-03-31', '2026-04-01', '2026-04-30', '2026-05-01'].map((date) =>
        loans.interestOn(monthly(), date),
      );
      expect(owed).toEqual([0n, 50_00n, 50_00n, 100_00n]);
      const early = pay(monthly(), '2026-03-28', 304_22n);
      expect(splitOf(monthly(), early)).toMatchObject({ interest: 50_00n, principal: 254_22n });
      expect(loans.interestOn(early, '2026-04-30')).toBe(0n);
    });

    test('is collected at closing for a long first month, and credited for a short one', () => {
      expect(monthly({ today: '2026-03-03' }).totals.interestPaid).toBe(20_00n);
      expect(loans.interestOn(monthly({ today: '2026-03-21' }), '2026-04-15')).toBe(40_00n);
    });

    test('is not taken for months to come, however far ahead a lump sum has paid it', () => {
      const ahead = pay(lent({ interestMethod: 'monthly_360' }), '2026-04-01', 5050_00n);
      const after = pay(ahead, '2026-05-01', 304_22n);
      expect(splitOf(ahead, after)).toMatchObject({ interest: 25_00n, principal: 279_22n });
      expect(loans.payoffOn(after, '2026-05-01')).toBe(4720_78n);
    });

    test('takes nothing of an extra payment when the loan may not be paid ahead', () => {
      const mortgage = lent({ interestMethod: 'monthly_360', product: { paysAhead: false } });
      const paid = pay(mortgage, '2026-04-01', 304_22n);
      expect(splitOf(paid, pay(paid, '2026-04-01', 100_00n)).principal).toBe(100_00n);
    });

    test('runs by days after maturity', () => {
      expect(loans.interestOn(monthly({ payments: 1 }), '2026-04-27')).toBe(70_00n);
    });
  });
});

describe('a payment', () => {
  test('goes to late fees, interest and principal, and only those two are paid to date', () => {
    expect(splitOf(loan, pay(loan, '2026-03-31', 304_22n))).toMatchObject({
      interest: 49_32n,
      principal: 254_90n,
    });
    const charged = { ...loan, lateFees: 15_00n };
    const paid = pay(charged, '2026-03-31', 304_22n);
    expect(splitOf(charged, paid)).toMatchObject({
      lateFee: 15_00n,
      interest: 49_32n,
      principal: 239_90n,
    });
    expect(paid.dues.paidToDate).toBe(289_22n);
  });

  test('leaves unpaid interest owing, and that earns nothing', () => {
    const paid = pay(loan, '2026-03-31', 20_00n);
    expect([paid.interestOwing, loans.interestOn(paid, '2026-04-30')]).toEqual([
      29_32n,
      29_32n + 49_32n,
    ]);
  });

  test('settles the interest at what staff enter', () => {
    expect(pay(loan, '2026-03-31', 300_00n, { interest: 40_00n })).toMatchObject({
      principal: 9740_00n,
      interestOwing: 0n,
    });
  });

  test('closes the loan only as a closeout, and sends back what is over', () => {
    const over = pay(loan, '2026-03-31', 10_100_00n);
    expect([over.closedOn, over.principal, over.totals.excess]).toEqual([null, 0n, 50_68n]);
    expect(pay(loan, '2026-03-31', 10_049_32n, { code: 375 }).closedOn).toBe('2026-03-31');
  });

  test('on an escrowed loan goes to the installment, its escrow, late fees and then principal', () => {
    const home = {
      ...lent({ payment: 221_78n, payments: 60 }),
      escrowPayment: 99_58n,
      lateFees: 10_00n,
    };
    const split = (amount) => splitOf(home, pay(home, '2026-04-01', amount));
    expect(split(321_36n)).toEqual({
      interest: 50_96n,
      principal: 170_82n,
      escrow: 99_58n,
      lateFee: 0n,
      excess: 0n,
    });
    expect(split(250_00n)).toMatchObject({ principal: 170_82n, escrow: 28_22n });
    expect(split(400_00n)).toMatchObject({ principal: 239_46n, escrow: 99_58n, lateFee: 10_00n });
    expect(pay(home, '2026-04-01', 400_00n).dues.paidToDate).toBe(221_78n);
    expect(split(652_72n)).toMatchObject({ escrow: 199_16n, lateFee: 10_00n });
  });

  test('lowers a pledge in the way that it was made', () => {
    const pledged = (declines, paid) => {
      const secured = {
        ...lent({ amount: 2500_00n, rate: '0' }),
        pledge: { amount: 1000_00n, declines },
      };
      return pay(secured, '2026-04-01', paid).pledge?.amount;
    };
    expect([1500_00n, 1600_00n, 2500_00n].map((paid) => pledged('with_balance', paid))).toEqual([
      1000_00n,
      900_00n,
      undefined,
    ]);
    expect([400_00n, 1000_00n].map((paid) => pledged('with_payments', paid))).toEqual([
      600_00n,
      0n,
    ]);
    expect(fivePercentOf(36_558_85n)).toBe(1800_00n);
  });

  test('takes from the ledger what it has accrued, and the rest of its interest is income', () => {
    const before = { ...loan, interestOwing: 41_10n };
    const change = { before, after: pay(before, '2026-03-01', 200_00n) };
    const { legs } = legsOf({ controlAccount: '701000', accrued: 39_73n }, change, {
      ledgerAccount: '798000',
      amount: 200_00n,
    });
    expect(Object.fromEntries(legs.map((leg) => [leg.ledgerAccount, leg.amount]))).toEqual({
      ...{ 798000: 200_00n, 701000: -158_90n, 781000: -39_73n, 111000: -1_37n },
    });
  });
});

describe('a late fee', () => {
  const PLAN = { graceDays: 10, basis: 'payment', percent: '5', minimum: 0n, maximum: null };
  const due = lent({ today: '2025-12-10', payment: 200_00n, payments: 60 });
  const night = (state, date, plan = {}) =>
    lateFeesAfter(state, { ...PLAN, ...plan }, date).reduce(apply, state);

  test('arises once, when the grace period ends', () => {
    expect(night(due, '2026-01-19').lateFees).toBe(0n);
    expect(night(night(due, '2026-01-20'), '2026-01-21').lateFees).toBe(10_00n);
    expect(night(due, '2026-03-20').lateFees).toBe(30_00n);
  });

  test.each([
    [{ basis: 'unpaid_part' }, 4_00n],
    [{ basis: 'wisconsin' }, 4_00n],
    [{ basis: 'flat', amount: 15_00n, percent: undefined }, 15_00n],
    // 9,930.96 is left, which earns 17.96 by the 21st.
    [{ basis: 'interest_due', percent: '20' }, 3_59n],
    [{ minimum: 12_00n }, 12_00n],
    [{ maximum: 7_50n }, 7_50n],
  ])('after 120.00 of 200.00 under %p is %p', (plan, fee) => {
    expect(night(pay(due, '2026-01-10', 120_00n), '2026-01-20', plan).lateFees).toBe(fee);
  });

  test('is forgiven when it came between a closeout and its booking', () => {
    const before = { ...loan, lateFees: 15_00n };
    const closeout = payment('2026-03-31', 10_049_32n, { code: 375 });
    const change = { before, after: apply(before, closeout) };
    expect(change.after).toMatchObject({ closedOn: '2026-03-31', principal: 0n, lateFees: 0n });
    const voucher = { funding: { amount: closeout.amount } };
    expect(linesOf(closeout, voucher, { around: change, whole: change })).toMatchObject([
      { kind: 'money', amount: -10_049_32n, principal: -10_000_00n },
      { kind: 'waiver', amount: -15_00n, principal: 0n },
    ]);
    expect(pay(before, '2026-03-31', closeout.amount).principal).toBe(15_00n);
  });

  test('is not charged on top of the cap during active duty', () => {
    const special = { kind: 'active_duty', rate: '6', from: '2026-03-01', until: '2026-05-01' };
    const serving = apply(loan, { kind: 'special_rate', on: '2026-03-01', special });
    const flat = { graceDays: 10, basis: 'flat', amount: 15_00n, minimum: 0n, maximum: null };
    const feesAfter = (date) => lateFeesAfter(serving, flat, date).reduce(apply, serving).lateFees;
    expect(feesAfter('2026-04-11')).toBe(0n);
    expect(feesAfter('2026-05-11')).toBe(15_00n);
  });

  test('is not charged for a shortfall that an earlier fee made', () => {
    let state = pay(night(due, '2026-01-20'), '2026-01-25', 200_00n);
    for (const month of ['02', '03'])
      state = night(pay(state, `2026-${month}-10`, 200_00n), `2026-${month}-20`);
    expect([state.totals.lateFeesCharged, standingOn(state, '2026-03-21').delinquent]).toEqual([
      10_00n,
      10_00n,
    ]);
    expect(night(pay(state, '2026-04-10', 199_99n), '2026-04-20').lateFees).toBe(10_00n);
  });

  test('in Wisconsin credits a timely payment to its own installment, whatever the arrears', () => {
    const behind = pay(night(due, '2026-01-20'), '2026-02-12', 210_00n);
    expect(night(behind, '2026-02-20', { basis: 'wisconsin' }).lateFees).toBe(0n);
    expect(night(behind, '2026-02-20').lateFees).toBe(10_00n);
  });
});

describe('a variable rate', () => {
  const PLAN = {
    offset: '1.00',
    floor: '0',
    ceiling: null,
    changeCap: null,
    yearlyCap: null,
    lifetimeCap: null,
  };
  const rateOf = (state, index, plan = {}, on = '2026-07-01', riskOffset = '0') =>
    indexedRate(state, { plan: { ...PLAN, ...plan }, index, riskOffset, ceiling: '18', on });

  test('is the index and its offsets, within every bound', () => {
    expect([rateOf(loan, '5.50'), rateOf(loan, '5.50', {}, undefined, '-0.125')]).toEqual([
      '6.50',
      '6.375',
    ]);
    expect(rateOf(loan, '9', { changeCap: '2' })).toBe('8.00');
    expect(rateOf(loan, '0', { floor: '3' })).toBe('3.00');
    expect([rateOf(loan, '20', { ceiling: '12' }), rateOf(loan, '20')]).toEqual(['12.00', '18.00']);
  });

  test("is capped from the last anniversary's rate, and from the original", () => {
    const raised = apply(loan, { kind: 'rate', on: '2026-06-01', rate: '7.5', accrueFirst: true });
    expect(rateOf(raised, '12', { yearlyCap: '2' }, '2027-03-31')).toBe('8.00');
    expect(rateOf(raised, '12', { yearlyCap: '2' }, '2027-04-01')).toBe('9.50');
    expect(rateOf(raised, '12', { yearlyCap: '2', lifetimeCap: '3' }, '2027-04-01')).toBe('9.00');
  });

  test('changes on the dates of its plan', () => {
    const dateOf = (changes, after, through) => changeDateIn(loan, { changes }, { after, through });
    expect(dateOf('monthly', '2026-07-31', '2026-08-03')).toBe('2026-08-01');
    expect(dateOf('quarterly', '2026-07-31', '2026-08-03')).toBeUndefined();
    expect(dateOf('quarterly', '2026-09-30', '2026-10-01')).toBe('2026-10-01');
    expect(dateOf('on_anniversary', '2026-03-31', '2026-04-01')).toBeUndefined();
    expect(dateOf('on_anniversary', '2027-03-31', '2027-04-01')).toBe('2027-04-01');
  });
});

describe('a variable payment', () => {
  const reset = (state, on) => apply(state, { kind: 'payment_reset', on });

  test('from a schedule changes on the night of the due date before', () => {
    const amounts = [
      200_00n,
      null,
      null,
      null,
      null,
      120_00n,
      null,
      null,
      null,
      505_75n,
      null,
      null,
    ];
    const paymentRule = { kind: 'by_month', amounts };
    let state = lent({ today: '2025-12-26', paymentRule, payments: 60 });
    const changes = [];
    for (let month = 1; month <= 12; month++) {
      const on = `2026-${String(month).padStart(2, '0')}-26`;
      const next = reset(pay(state, on, state.dues.payment), on);
      if (next.dues.payment !== state.dues.payment) changes.push([on, next.dues.payment]);
      state = next;
    }
    expect(changes).toEqual([
      ['2026-05-26', 120_00n],
      ['2026-09-26', 505_75n],
      ['2026-12-26', 200_00n],
    ]);
    expect(standingOn(state, '2026-12-27')).toMatchObject({ delinquent: 0n, paidAhead: 0n });
  });

  test('never alters the arrears or their age', () => {
    const line = lent({
      product: LINE,
      amount: 2000_00n,
      creditLimit: 9000_00n,
      payments: undefined,
    });
    const drawn = apply(line, { kind: 'advance', on: '2026-04-20', amount: 7000_00n, code: 731 });
    const after = reset(drawn, '2026-05-01');
    expect(after.dues.payment).toBe(270_00n);
    expect(standingOn(after, '2026-05-02')).toMatchObject({ delinquent: 120_00n, daysLate: 31 });
    expect(standingOn(after, '2026-06-02').delinquent).toBe(390_00n);
  });

  test('is spread again over the payments that are left, once the rate has changed', () => {
    const terms = { interestMethod: 'monthly_360', paymentRule: { kind: 'reamortize' } };
    const paid = pay(lent(terms), '2026-04-01', 304_22n);
    expect(reset(paid, '2026-04-01').dues.payment).toBe(304_22n);
    const raised = apply(paid, { kind: 'rate', on: '2026-04-01', rate: '12', accrueFirst: true });
    // 9,745.78 × 0.01 ÷ (1 − 1.01⁻³⁵)
    expect(reset(raised, '2026-04-01').dues.payment).toBe(331_39n);
  });
});
