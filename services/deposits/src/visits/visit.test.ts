import { sumCents } from '@estes/contracts';
import fc from 'fast-check';
import { checkOf, counterWith, TELLER, visitOf } from '../counter/counter.fixture.ts';
import { at, dayOf, gateOver, holdOf, settingsWith } from '../gate/sheet.fixture.ts';
import { allotChecks } from './checks.ts';

const of = (suffix, amount, fields = {}) => [{ account: at(suffix), amount, ...fields }];
const OFFICIAL = [{ amount: 5n, payee: 'Test', number: 1 }];

function outcomeOf(parts) {
  const accounts = [{ booked: 10n }, {}, { booked: 5n, holds: [holdOf(1n)] }];
  const { pass, lines } = gateOver(accounts, dayOf(), { counter: counterWith(5n) });
  const answer = pass(visitOf(parts), TELLER);
  return typeof answer === 'string' ? answer : lines().join(', ');
}

test.each([
  ['70: 101 5', { cashIn: 5n, deposits: of(70, 5n) }],
  ['70: 102 5', { checks: [checkOf(5n)], deposits: of(70, 5n) }],
  ['70: 120 5', { checks: [checkOf(5n, { hold: 'standard' })], deposits: of(70, 5n) }],
  ['70: 201 -5', { withdrawals: of(70, 5n), cashOut: 5n }],
  ['70: 202 -5', { withdrawals: of(70, 5n), officialChecks: OFFICIAL }],
  ['70: 203 -5, 71: 103 5', { withdrawals: of(70, 5n), deposits: of(71, 5n) }],
  ['70: 280 -5, 71: 102 5', { drafts: of(70, 5n, { number: 7 }), deposits: of(71, 5n) }],
  ['70: 275 -10, 71: 103 10', { closeouts: of(70), deposits: of(71, 10n) }],
  ['invalid_request', {}],
  ['invalid_request', { withdrawals: of(70, 5n), deposits: of(70, 5n) }],
  ['invalid_request', { checks: [checkOf(5n, { depositTo: at(71) })], deposits: of(70, 5n) }],
  ['member_not_found', { member: 1002, cashIn: 5n, deposits: of(70, 5n) }],
  ['conductor_required', { member: undefined, checks: [checkOf(5n)], cashOut: 5n }],
  ['account_in_use', { closeouts: of(72), cashOut: 5n }],
  ['account_in_use', { closeouts: of(0), cashIn: 5n, deposits: of(70, 5n) }],
  ['insufficient_funds', { drafts: of(72, 5n, { number: 7 }), cashOut: 5n }],
  ['not_enough_cash', { withdrawals: of(70, 6n), cashOut: 6n }],
  ['70: 201 -5', { cashIn: 1n, withdrawals: of(70, 5n), cashOut: 6n }],
])('visit %# gives %s', (outcome, parts) => {
  expect(outcomeOf(parts)).toBe(outcome);
});

test.each([
  [true, dayOf().postingDate],
  [false, '2020-01-06'],
])('with itemsEndDormancy %s, a cashed check leaves the last use at %s', (itemsEndDormancy, on) => {
  const day = dayOf({ settings: settingsWith({ counter: { itemsEndDormancy } }) });
  const activity = { lastOn: '2020-01-06', lastByMemberOn: '2020-01-06' };
  const { pass, account } = gateOver([{ suffix: 0, activity }], day, { counter: counterWith(5n) });

  pass(visitOf({ checks: [checkOf(5n)], cashOut: 5n }), TELLER);

  expect(account(0).activity.lastByMemberOn).toBe(on);
});

test('checks are cashed only when no deposit has room, and no cent of them is lost', () => {
  const cents = fc.bigInt({ min: 1n, max: 50n });
  const check = fc.tuple(cents, fc.constantFrom(undefined, at(70), at(71)));
  fc.assert(
    fc.property(fc.array(check, { maxLength: 5 }), cents, cents, (given, first, second) => {
      const checks = given.map(([amount, depositTo]) => checkOf(amount, { depositTo }));
      const total = (some) => sumCents(some, ({ amount }) => amount);

      const { allotted, cashed } = allotChecks({
        checks,
        deposits: [...of(70, first), ...of(71, second)],
      });

      const excess = total(checks) - first - second;
      expect(cashed).toBe(excess > 0n ? excess : 0n);
      expect(total(allotted.flat()) + cashed).toBe(total(checks));
      expect(total(allotted[0]) <= first && total(allotted[1]) <= second).toBe(true);
      const named = total(checks.filter(({ depositTo }) => depositTo?.suffix === 71));
      expect(total(allotted[1]) >= (named < second ? named : second)).toBe(true);
    }),
  );
});
