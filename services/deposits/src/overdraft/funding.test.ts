import fc from 'fast-check';
import { balanceOf } from '../accounts/account.ts';
import {
  advice,
  cardholder,
  completion,
  hold,
  purchase,
  reversal,
} from '../cards/card-rules.fixture.ts';
import { moving } from '../entries/entry.ts';
import { at, dayOf, gateOver, settingsWith, through } from '../gate/sheet.fixture.ts';
import { feeFor, fundingOf, transfersFor } from './funding.ts';

const dayWith = (settings) => dayOf({ settings: settingsWith(settings) });
const from = (...suffixes) => ({
  coverage: 'shares',
  sources: suffixes.map((each) => ({ account: at(each) })),
});

/** Pays ACH debits from account 70 if they are funded, with their transfers and fee. */
function presenting(accounts, { settings = {}, ...member } = {}) {
  const gate = gateOver(accounts, dayWith(settings), member);
  const paying = (amount, suffix) => ({
    decide(facts, context) {
      const debit = { account: gate.account(suffix), amount, kind: 'ach' };
      const funding = fundingOf(facts, context, debit);
      if (funding.shortfall > 0n) return { effects: [], answer: () => false };
      const payment = { from: debit.account, to: 'ach_settlement', amount, method: 'ach' };
      const effects = [
        ...transfersFor(facts, context, debit, funding),
        moving(facts, context, { ...payment, purpose: 'ach', description: 'ACME' }),
        ...feeFor(facts, context, debit, funding),
      ];
      return { effects, answer: () => true };
    },
  });
  return {
    ...gate,
    pay: (amount, suffix = 70) => gate.pass(paying(amount, suffix), through('ach')),
  };
}

describe('cover', () => {
  const ACCOUNTS = [
    { booked: 10_00n },
    { suffix: 0, booked: 35_00n },
    { suffix: 2, booked: 100_00n },
  ];

  test('combines sources in order, each up to its available balance', () => {
    const settings = { minimum: { amount: 5_00n } };
    const { pay, lines } = presenting(ACCOUNTS, { settings, choices: from(0, 2) });

    expect(pay(60_00n)).toBe(true);
    expect(lines()).toEqual([
      '0: 216 -3000',
      '70: 116 3000',
      '2: 216 -2000',
      '70: 116 2000',
      '70: 288 -6000',
    ]);
  });

  test('moves nothing unless the item ends up paid, and uses 00 only if it is listed', () => {
    const { pay, lines } = presenting(ACCOUNTS, { choices: from(2) });

    expect(pay(110_01n)).toBe(false);
    expect(lines()).toEqual([]);
  });

  test('comes in steps, with its fee', () => {
    const settings = { overdraft: { transferStep: 25_00n, transferFee: 3_00n } };
    const { pay, lines } = presenting(ACCOUNTS, { settings, choices: from(2) });

    expect(pay(33_00n)).toBe(true);
    expect(lines()).toEqual(['2: 216 -5000', '70: 116 5000', '70: 286 -300', '70: 288 -3300']);
  });

  test.each([
    ['a locked source', { terms: { lock: 'withdrawals' } }, {}],
    ['a closed source', { status: 'closed' }, {}],
    ['an IRA', { plan: 'roth_ira' }, {}],
    ['an HSA', { plan: 'hsa_single' }, {}],
    ['a certificate', { kind: 'certificate' }, {}],
    ['items that are not covered', {}, { covers: ['drafts', 'cards'] }],
    ['suffixes that are not covered', {}, { suffixes: [71] }],
  ])('passes over %s', (_, source, overdraft) => {
    const accounts = [{}, { suffix: 2, booked: 100n, ...source }];

    expect(presenting(accounts, { settings: { overdraft }, choices: from(2) }).pay(1n)).toBe(false);
  });

  test("is the primary share's by the credit union's default, unless the member wants notice only", () => {
    const settings = { overdraft: { defaultCoverage: 'shares_then_loan' } };

    expect(presenting(ACCOUNTS, { settings }).pay(45_00n)).toBe(true);
    expect(
      presenting(ACCOUNTS, { settings, choices: { coverage: 'notice_only' } }).pay(45_00n),
    ).toBe(false);
  });
});

describe('courtesy pay', () => {
  const limited = (courtesyLimit) => ({ choices: { courtesyPay: 'yes', courtesyLimit } });

  test.each([
    [500_00n, [275_19n], [true]],
    ['unlimited', [723_74n], [true]],
    [200_00n, [200_00n, 1n], [true, false]],
  ])('with a limit of %s pays %s', (limit, amounts, paid) => {
    const { pay } = presenting([{}], limited(limit));

    expect(amounts.map((amount) => pay(amount))).toEqual(paid);
  });

  test('decides item by item', () => {
    const { pay, account } = presenting([{ booked: 325_50n }], limited(200_00n));

    expect([pay(350_00n), pay(400_00n), account(70).booked]).toEqual([true, false, -24_50n]);
  });

  test("is one limit for all the member's accounts, and its fee counts against it", () => {
    const settings = { courtesyPay: { fees: { ach: 25_00n, drafts: 0n, cards: 0n } } };
    const { pay, lines } = presenting([{}, { booked: -100_00n }], {
      settings,
      ...limited(200_00n),
    });

    expect([pay(75_01n), pay(75_00n)]).toEqual([false, true]);
    expect(lines()).toEqual(['70: 288 -7500', '70: 241 -2500']);
  });

  test("takes the member's limit, else their class's, else the credit union's", () => {
    const settings = {
      courtesyPay: { limit: 10n, classLimits: [{ memberClass: 'A', limit: 20n }] },
    };
    const most = (courtesyLimit, memberClass) =>
      [30n, 20n, 10n, 5n].find((amount) =>
        presenting([{}], { settings, ...limited(courtesyLimit), terms: { memberClass } }).pay(
          amount,
        ),
      );

    expect([most(5n, 'A'), most(null, 'A'), most(null, 'B')]).toEqual([5n, 20n, 10n]);
  });

  test('is only for a member whose status is yes, within its scope, and never for an HSA', () => {
    const settings = { courtesyPay: { scope: 'checking' } };
    const accounts = [{}, { suffix: 2 }, { suffix: 71, plan: 'hsa_single' }];
    const { pay } = presenting(accounts, { settings, ...limited('unlimited') });
    const revoked = { choices: { courtesyPay: 'revoked', courtesyLimit: 'unlimited' } };

    expect([70, 2, 71].map((suffix) => pay(1n, suffix))).toEqual([true, false, false]);
    expect(presenting([{}], revoked).pay(1n)).toBe(false);
  });

  test('and cover together never take a source below zero or the member beyond the limit', () => {
    const cents = fc.bigInt(0n, 60n);
    const world = fc.record({
      checking: cents,
      savings: cents,
      limit: cents,
      fee: fc.bigInt(0n, 5n),
    });

    fc.assert(
      fc.property(
        world,
        fc.array(fc.bigInt(1n, 50n)),
        ({ checking, savings, limit, fee }, amounts) => {
          const { pay, account } = presenting(
            [{ booked: checking }, { suffix: 0, booked: savings }],
            {
              settings: { courtesyPay: { fees: { ach: fee, drafts: 0n, cards: 0n } } },
              choices: { ...from(0), ...limited(limit).choices },
            },
          );
          let worth = checking + savings;
          for (const amount of amounts) {
            const cost = amount <= worth ? amount : amount + fee;
            const payable = worth - cost >= -limit;

            expect(pay(amount)).toBe(payable);
            if (payable) worth -= cost;
            expect(balanceOf(account(70)) + balanceOf(account(0))).toBe(worth);
            expect(balanceOf(account(0))).toBeGreaterThanOrEqual(0n);
          }
        },
      ),
    );
  });
});

describe('a card', () => {
  const member = { choices: { courtesyPay: 'yes', courtesyLimit: 100_00n } };
  const optedIn = ({ cards = true, choice = 'allowed' } = {}) =>
    cardholder({
      ...{ checking: 10_00n, member, terms: { cardOverdraft: { choice } } },
      day: dayWith({ courtesyPay: { cards, fees: { cards: 20_00n, ach: 0n, drafts: 0n } } }),
    });

  test.each([[{ cards: false }], [{ choice: 'not_allowed' }], [{ choice: 'declined' }]])(
    'gets no courtesy pay with %j, and a forced posting then has no fee',
    (without) => {
      const { send, lines } = optedIn(without);

      expect(send(purchase(30_00n)).declined).toBe('insufficient_funds');
      send(advice(30_00n));
      expect(lines()).toEqual(['checking: 282 -3000']);
    },
  );

  test('that opted in pays the fee, is never shown the limit, and gets the fee back if reversed', () => {
    const { send, balances } = optedIn();
    const bought = purchase(30_00n);

    expect(send(bought).balances).toMatchObject({ balance: -40_00n, available: -40_00n });
    send(reversal(bought));
    expect(balances()).toEqual([10_00n, 10_00n]);
  });

  test('pays no fee on what was authorized earlier', () => {
    const { send, lines } = optedIn();
    const held = hold(10_00n);

    send(held);
    send(completion(held, 25_00n));
    expect(lines()).toEqual(['checking: 283 -2500']);
  });

  test.each([
    [4_25n, 0, 75],
    [4_25n, 1, 175],
    [4_25n, 2, 275],
    [4_00n, 0, 0],
    [4_00n, 1, 100],
    [9_25n, 1, 0],
  ])('rounds %s of 10.00 up, with %s more dollars, by %s cents', (amount, extraDollars, saved) => {
    const { send, balances } = cardholder({
      checking: 10_00n,
      member: { choices: { roundUp: { extraDollars } } },
    });

    send(purchase(amount));
    expect([balances()[0], balances('savings')[0]]).toEqual([
      10_00n - amount - BigInt(saved),
      BigInt(saved),
    ]);
  });
});
