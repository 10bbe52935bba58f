import { transaction } from '../entries/transaction.ts';
import { at, CLOSING, FRIDAY, gateOver, holdOf, through } from '../gate/sheet.fixture.ts';
import { fundingOf } from '../overdraft/funding.ts';
import { fundsIn } from './funds.ts';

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
  const { sheet, account } = gateOver([{ booked, pending, holds: held ? [holdOf(held)] : [] }]);
  const item = { account: account(70), amount: debit, kind: 'ach' };

  expect(fundingOf(sheet, through('ach'), item).shortfall).toBe(live);
  expect(fundingOf(sheet, through('ach'), { ...item, closing: FRIDAY }).shortfall).toBe(closing);
});

test("the hold on a check taken since the cutover leaves the closing day's funds alone", () => {
  const { sheet, account, pass } = gateOver([{ booked: 500_00n }], CLOSING);
  const amount = 1000_00n;

  pass(
    transaction({
      ...{ purpose: 'deposit', description: 'Deposit', method: 'check' },
      checks: [{ amount, kind: 'other', hold: 'standard', takenAt: 'counter' }],
      debits: [{ offset: 'checks_in_collection', amount }],
      credits: [{ account: at(70), amount }],
    }),
  );

  expect(account(70).pending).toBe(amount);
  expect([fundsIn(account(70), sheet), fundsIn(account(70), sheet, FRIDAY)]).toEqual([
    500_00n,
    500_00n,
  ]);
});
