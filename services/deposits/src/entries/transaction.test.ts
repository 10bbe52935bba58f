import fc from 'fast-check';
import { at, CLOSING, dayOf, FRIDAY, gateOver, holdOf, MONDAY } from '../gate/sheet.fixture.ts';
import { transaction } from './transaction.ts';

/** A side is a suffix or an offset's name, and an amount. */
function moving(debits, credits) {
  const sideOf = ([party, amount]) =>
    typeof party === 'string' ? { offset: party, amount } : { account: at(party), amount };
  const sides = { debits: debits.map(sideOf), credits: credits.map(sideOf) };
  return transaction({ purpose: 'transfer', description: 'Test', method: 'check', ...sides });
}

test.each`
  fault                          | debits                    | credits                  | code
  ${'imbalance, before all'}     | ${[[99, 500n]]}           | ${[[71, 499n]]}          | ${'invalid_request'}
  ${'no account, before funds'}  | ${[[70, 500n]]}           | ${[[99, 500n]]}          | ${'account_not_found'}
  ${'one account on both sides'} | ${[[70, 1n]]}             | ${[[70, 1n]]}            | ${'invalid_request'}
  ${'a debit in two parts'}      | ${[[70, 60n], [70, 60n]]} | ${[[71, 120n]]}          | ${'invalid_request'}
  ${'a second debit uncovered'}  | ${[[70, 1n], [71, 1n]]}   | ${[['teller_cash', 2n]]} | ${'insufficient_funds'}
`('$fault is refused', ({ debits, credits, code }) => {
  expect(gateOver([{ booked: 100n }, {}]).pass(moving(debits, credits))).toBe(code);
});

test('a deposit of cash and checks is one entry, even into an overdrawn account', () => {
  const { pass, sheet } = gateOver([{ booked: -500_00n }]);
  const tender = Object.entries({ teller_cash: 20_00n, checks_in_collection: 80_00n });

  expect(pass(moving(tender, [[70, 100_00n]]))).toMatchObject({
    ...{ status: 'posted', businessDate: FRIDAY },
    accounts: [{ accountNumber: at(70), balance: -400_00n, available: -400_00n }],
  });
  expect(sheet.changes.entries.map(({ legs }) => legs)).toEqual([
    [
      { ledgerAccount: '739100', amount: 20_00n },
      { ledgerAccount: '732000', amount: 80_00n },
      { ledgerAccount: '902000', amount: -100_00n, accountId: 'account-70', code: 102 },
    ],
  ]);
});

test.each([
  ['online', dayOf(), 'posted', FRIDAY],
  ['after hours', dayOf({ mode: 'after_hours' }), 'pending', FRIDAY],
  ['while replaying', dayOf({ mode: 'replaying' }), 'pending', FRIDAY],
  ['during a close', CLOSING, 'pending', MONDAY],
])('%s, any run of transactions ends as a tally on paper does', (_, day, status, businessDate) => {
  const step = fc.record({
    parties: fc.shuffledSubarray([70, 71, 'teller_cash'], { minLength: 2, maxLength: 2 }),
    cents: fc.integer({ min: 1, max: 12 }),
  });

  fc.assert(
    fc.property(fc.array(step, { size: 'medium' }), (steps) => {
      const { pass, account, sheet } = gateOver([{ booked: 20n, holds: [holdOf(5n)] }, {}], day);
      const tally = { 70: 20, 71: 0, teller_cash: 0 };
      const floor = { 70: 5, 71: 0, teller_cash: -Infinity };

      for (const {
        parties: [from, to],
        cents,
      } of steps) {
        const answer = pass(moving([[from, BigInt(cents)]], [[to, BigInt(cents)]]));
        if (tally[from] - cents < floor[from]) {
          expect(answer).toBe('insufficient_funds');
          continue;
        }
        expect(answer).toMatchObject({ status, businessDate });
        tally[from] -= cents;
        tally[to] += cents;
      }

      const booked = () => [70, 71].map((suffix) => Number(account(suffix).booked));
      if (status === 'pending') expect(booked()).toEqual([20, 0]);
      for (const { entry } of sheet.changes.journaled) sheet.replay(entry);
      expect(booked()).toEqual([tally[70], tally[71]]);
      expect([account(70).pending, account(71).pending]).toEqual([0n, 0n]);
    }),
  );
});
