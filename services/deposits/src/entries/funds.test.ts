import { accountOf, holdOf, NOON } from '../gate/sheet.fixture.ts';
import { shortfallOf } from './funds.ts';

test.each`
  booked  | pending | held   | debit   | live   | closing | because
  ${100n} | ${0n}   | ${0n}  | ${100n} | ${0n}  | ${0n}   | ${'the last cent may be spent'}
  ${100n} | ${0n}   | ${0n}  | ${101n} | ${1n}  | ${1n}   | ${'one more may not'}
  ${100n} | ${0n}   | ${30n} | ${100n} | ${30n} | ${30n}  | ${'held funds are promised'}
  ${-50n} | ${0n}   | ${0n}  | ${20n}  | ${20n} | ${20n}  | ${'an earlier overdraft is not this one'}
  ${10n}  | ${90n}  | ${0n}  | ${100n} | ${0n}  | ${90n}  | ${"tonight's deposit is tomorrow's"}
  ${100n} | ${-80n} | ${0n}  | ${100n} | ${80n} | ${80n}  | ${"tonight's purchase is spent"}
  ${-10n} | ${90n}  | ${30n} | ${100n} | ${50n} | ${100n} | ${'all of these count together'}
`('$because', ({ booked, pending, held, debit, live, closing }) => {
  const account = accountOf({ booked, pending, holds: held ? [holdOf(held)] : [] });

  expect(shortfallOf(account, debit, { now: NOON })).toBe(live);
  expect(shortfallOf(account, debit, { now: NOON, closing: true })).toBe(closing);
});
