import fc from 'fast-check';
import { at, gateOver, holdOf, NOON } from '../gate/sheet.fixture.ts';
import { placing, releasing } from './holds.ts';

const place = (fields) => placing({ account: at(70), amount: 1n, description: 'Hold', ...fields });
const release = (id, account = at(70)) => releasing({ account, id });

test('a hold needs no funds, and makes no entry', () => {
  const { pass, sheet } = gateOver([{ booked: 10_00n }]);

  expect(pass(place({ amount: 25_00n }))).toMatchObject({ balance: 10_00n, available: -15_00n });
  expect(sheet.changes.entries).toEqual([]);
});

test('a hold needs an account, and an expiry that is still to come', () => {
  const { pass } = gateOver([{}]);
  const soon = new Date(NOON.getTime() + 1);

  expect(pass(place({ account: at(71) }))).toBe('account_not_found');
  expect(pass(place({ expiresAt: NOON }))).toBe('invalid_request');
  expect(pass(place({ expiresAt: soon }))).toMatchObject({ expiresAt: soon, available: -1n });
});

test('an account may have a thousand holds, not counting those that have expired', () => {
  const holds = [holdOf(1n, NOON), ...Array.from({ length: 999 }, () => holdOf(1n))];
  const { pass } = gateOver([{ holds }]);

  expect(pass(place())).toMatchObject({ available: -1000n });
  expect(pass(place())).toBe('too_many_holds');
});

test('a hold is released once, from its own account, while it is in force', () => {
  const [standing, expired] = [holdOf(3n), holdOf(4n, NOON)];
  const { pass } = gateOver([{ holds: [standing, expired] }, {}]);

  expect(pass(release(expired.id))).toBe('hold_not_found');
  expect(pass(release(standing.id, at(71)))).toBe('hold_not_found');
  expect(pass(release(standing.id.toUpperCase()))).toMatchObject({ amount: 3n, available: 0n });
  expect(pass(release(standing.id))).toBe('hold_not_found');
});

test('holds released in any order each give back their own amount', () => {
  const amounts = [1n, 20n, 300n, 4000n];

  fc.assert(
    fc.property(fc.shuffledSubarray([0, 1, 2, 3]), (order) => {
      const { pass } = gateOver([{ booked: 4321n }]);
      const ids = amounts.map((amount) => pass(place({ amount })).id);
      let available = 0n;

      for (const index of order) {
        available += amounts[index];
        expect(pass(release(ids[index]))).toMatchObject({ balance: 4321n, available });
      }
    }),
  );
});
