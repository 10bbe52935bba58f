import { at, dayOf, gateOver, holdOf, NOON } from '../gate/sheet.fixture.ts';
import { findAccount } from './account.ts';
import { viewOf } from './view.ts';

function seen(fields, now = NOON) {
  const { account, sheet } = gateOver([fields], dayOf(), { now });
  return viewOf(account(70), sheet);
}

const afterNoon = (ms) => new Date(NOON.getTime() + ms);

test.each`
  booked     | pending    | holds              | balance    | held       | available
  ${100_00n} | ${0n}      | ${[]}              | ${100_00n} | ${0n}      | ${100_00n}
  ${100_00n} | ${-40_00n} | ${[10_00n, 5_25n]} | ${60_00n}  | ${15_25n}  | ${44_75n}
  ${0n}      | ${25_00n}  | ${[100_00n]}       | ${25_00n}  | ${100_00n} | ${-75_00n}
  ${-5_00n}  | ${0n}      | ${[1n]}            | ${-5_00n}  | ${1n}      | ${-5_01n}
`(
  '$booked booked and $pending pending leave $available',
  ({ booked, pending, holds, ...shown }) => {
    const account = { booked, pending, holds: holds.map((amount) => holdOf(amount)) };

    expect(seen(account)).toMatchObject({ pending, ...shown });
  },
);

test('a hold counts until the moment that it expires', () => {
  const account = { holds: [holdOf(1n, afterNoon(1000)), holdOf(20n)] };

  const held = [0, 999, 1000, 1e12].map((ms) => seen(account, afterNoon(ms)).held);

  expect(held).toEqual([21n, 21n, 20n, 20n]);
});

test('a missing suffix and a missing member are refused alike', () => {
  const { sheet, account } = gateOver([{}]);
  const missing = { code: 'account_not_found', message: 'There is no account 1001-7-71.' };

  expect(findAccount(sheet, at(0))).toBe(account(0));
  expect(findAccount(sheet, at(71))).toMatchObject(missing);
  expect(findAccount(sheet, { member: 1002, suffix: 0 }).code).toBe(missing.code);
});
