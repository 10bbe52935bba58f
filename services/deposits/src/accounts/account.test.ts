import { accountOf, at, holdOf, NOON } from '../gate/sheet.fixture.ts';
import { findAccount, viewOf } from './account.ts';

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
    const account = accountOf({ booked, pending, holds: holds.map((amount) => holdOf(amount)) });

    expect(viewOf(account, NOON)).toMatchObject({ pending, ...shown });
  },
);

test('a hold counts until the moment that it expires', () => {
  const account = accountOf({ holds: [holdOf(1n, afterNoon(1000)), holdOf(20n)] });

  const held = [0, 999, 1000, 1e12].map((ms) => viewOf(account, afterNoon(ms)).held);

  expect(held).toEqual([21n, 21n, 20n, 20n]);
});

test('a missing suffix and a missing member are refused alike', () => {
  const membership = { member: 1001, accounts: [accountOf({}, 0), accountOf({}, 70)] };
  const missing = { code: 'account_not_found', message: 'There is no account 1001-7-71.' };

  expect(findAccount(membership, at(0))).toBe(membership.accounts[0]);
  expect(findAccount(membership, at(71))).toMatchObject(missing);
  expect(findAccount(undefined, at(71))).toMatchObject(missing);
});
