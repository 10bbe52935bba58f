import { minCents } from '@estes/contracts';
import fc from 'fast-check';
import {
  advice,
  CARD,
  cardholder,
  completion,
  hold,
  purchase,
  reversal,
} from './card-rules.fixture.ts';

const expired = { ...CARD, validThrough: '2027-03-04' };
const fromSavings = { kind: 'savings' };

test.each([
  ['invalid_transaction', { objection: 'invalid_transaction', card: undefined }],
  ['unknown_card', { card: undefined, choice: fromSavings }],
  ['expired_card', { card: expired, choice: fromSavings }],
  ['no_savings_account', { choice: fromSavings }],
  ['insufficient_funds', {}],
])('%s is the first reason to decline, and only the last shows balances', (reason, fields) => {
  const { send, balances } = cardholder();

  const answer = send(purchase(100_01n, fields));

  expect(answer.declined).toBe(reason);
  expect(answer.balances !== undefined).toBe(reason === 'insufficient_funds');
  expect(balances()).toEqual([100_00n, 100_00n]);
});

test('an advice that has no account to go to goes to suspense', () => {
  const { send, sheet } = cardholder();

  expect(send(advice(5_00n, { choice: fromSavings })).declined).toBeUndefined();
  expect(sheet.changes.entries[0].legs).toEqual([
    { ledgerAccount: '870000', amount: 5_00n },
    { ledgerAccount: '801300', amount: -5_00n },
  ]);
});

test('an account takes 1,000 holds', () => {
  const { send } = cardholder();

  const reasons = Array.from({ length: 1001 }, () => send(hold(1n)).declined);

  expect([reasons[999], reasons[1000]]).toEqual([undefined, 'too_many_holds']);
});

test('a request that names its hold may spend what was held, and no more', () => {
  const { send, balances } = cardholder();
  const held = hold(80_00n);
  send(held);

  expect(send(completion(held, 100_01n, { advice: false })).declined).toBe('insufficient_funds');
  expect(balances()).toEqual([100_00n, 20_00n]);
  send(completion(held, 100_00n, { advice: false }));
  expect(balances()).toEqual([0n, 0n]);
});

test('a completion is paid from the account that was held', () => {
  const { send, balances } = cardholder({ savings: 50_00n });
  const held = hold(20_00n, { choice: fromSavings });
  [held, completion(held, 25_00n)].forEach(send);

  expect([balances('savings'), balances()]).toEqual([
    [25_00n, 25_00n],
    [100_00n, 100_00n],
  ]);
});

test('a second message with the same name is decided on its own, and leaves the first the name', () => {
  const { send, balances } = cardholder();
  const first = purchase(10_00n);
  [first, purchase(20_00n, { id: first.id }), reversal(first)].forEach(send);

  expect(balances()).toEqual([80_00n, 80_00n]);
});

describe('by retrieval reference', () => {
  const alike = { retrievalKey: 'reference' };
  const undo = reversal({}, 0n, { original: alike });

  test("a refund does not settle a purchase's hold", () => {
    const { send, balances } = cardholder();
    [hold(30_00n, alike), advice(5_00n, { direction: 'credit', completes: alike })].forEach(send);

    expect(balances()).toEqual([105_00n, 75_00n]);
  });

  test('the reversal of a decline does not cancel the retry that follows', () => {
    const { send, balances } = cardholder();
    [purchase(200_00n, alike), undo, purchase(60_00n, alike)].forEach(send);

    expect(balances()).toEqual([40_00n, 40_00n]);
  });

  test('early reversals that name a purchase in both ways both count, and are then spent', () => {
    const { send, balances } = cardholder();
    const paid = purchase(40_00n, alike);
    [undo, reversal(paid, 10_00n), paid].forEach(send);
    expect(balances()).toEqual([100_00n, 100_00n]);

    send(purchase(5_00n, alike));
    expect(balances()).toEqual([95_00n, 95_00n]);
  });

  test('a reversal takes the completion before its hold, and an approval before a decline', () => {
    const { send, balances } = cardholder();
    const held = hold(30_00n, alike);
    [held, completion(held, 35_00n, alike), purchase(200_00n, alike), undo].forEach(send);

    expect(balances()).toEqual([100_00n, 100_00n]);
  });
});

describe('in any order', () => {
  const cents = fc.bigInt({ min: 1n, max: 100_00n });
  const actuals = fc.array(fc.oneof(fc.constant(0n), cents), { maxLength: 3 });
  const shuffled = (g, messages) =>
    g(fc.shuffledSubarray, messages, { minLength: messages.length });

  test('a purchase and its reversals leave the least amount that any of them states', () => {
    fc.assert(
      fc.property(cents, actuals, fc.gen(), (amount, left, g) => {
        const { send, balances } = cardholder();
        const alike = { retrievalKey: 'reference' };
        const paid = purchase(amount, alike);
        const naming = () => (g(fc.boolean) ? { original: alike } : {});
        shuffled(g, [paid, ...left.map((actual) => reversal(paid, actual, naming()))]).forEach(
          send,
        );

        const expected = 100_00n - left.reduce(minCents, amount);
        expect(balances()).toEqual([expected, expected]);
      }),
      { numRuns: 500 },
    );
  });

  test('a hold, its completion and their reversals leave one balance and no hold', () => {
    fc.assert(
      fc.property(cents, cents, actuals, actuals, fc.gen(), (asked, final, ofHold, ofFinal, g) => {
        const { send, balances } = cardholder();
        const held = hold(asked);
        const done = completion(held, final);
        const reversals = [
          ...ofHold.map((actual) => reversal(held, actual)),
          ...ofFinal.map((actual) => reversal(done, actual)),
        ];
        shuffled(g, [held, done, ...reversals]).forEach(send);

        const expected = 100_00n - ofFinal.reduce(minCents, final);
        expect(balances()).toEqual([expected, expected]);
      }),
      { numRuns: 1000 },
    );
  });

  test('requests are approved exactly while the funds last', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.constantFrom(hold, purchase), cents)), (requests) => {
        const { send, balances } = cardholder({ checking: 300_00n });
        let available = 300_00n;
        for (const [request, amount] of requests) {
          const covered = amount <= available;
          expect(send(request(amount)).declined).toBe(covered ? undefined : 'insufficient_funds');
          if (covered) available -= amount;
        }
        expect(balances()[1]).toBe(available);
      }),
    );
  });
});
