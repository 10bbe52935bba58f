import { viewOf } from '../accounts/view.ts';
import { at, dayOf, gateOver, settingsWith } from '../gate/sheet.fixture.ts';
import { changingStop, endingSingleStop, placingStop } from './placing.ts';
import { stopOn } from './stops.ts';

const ORDER = { account: at(70), kind: 'draft', direction: 'debits', description: 'Lost' };

test.each([
  [{}, '2027-09-05', '2027-09-05'],
  [{ oral: true }, '2027-03-19', '2027-09-05'],
  [{ expiresOn: '2029-01-01' }, '2029-01-01', '2029-01-01'],
  [{ kind: 'ach', oral: true }, '2027-03-19', null],
  [{ kind: 'ach', business: true }, '2027-09-05', '2027-09-05'],
])('a stop of %j lasts until %s, and until %s once renewed', (order, first, renewed) => {
  const { pass } = gateOver([{}]);

  const { id, expiresOn } = pass(placingStop({ ...ORDER, ...order }));

  expect(expiresOn).toBe(first);
  expect(pass(changingStop({ account: at(70), id }, 'renew')).expiresOn).toBe(renewed);
});

test("a stop's fee does not wake a dormant account", () => {
  const { pass, account, sheet } = gateOver(
    [{ booked: 100_00n, activity: { lastByMemberOn: '2020-01-02' } }],
    dayOf({ settings: settingsWith({ stops: { fee: 25_00n } }) }),
  );

  pass(placingStop(ORDER));

  expect(viewOf(account(70), sheet)).toMatchObject({ balance: 75_00n, dormant: true });
});

const DEBIT = { direction: 'debit', amount: 50_00n, originatorId: 'GYM' };

test.each([
  [{ firstNumber: 1042 }, { draftNumber: 1042 }, true],
  [{ firstNumber: 1042 }, { draftNumber: 1043 }, false],
  [{ leastAmount: 50_00n }, {}, false],
  [{ kind: 'ach', originatorId: 'GYM', firstNumber: 1042 }, { draftNumber: 1042 }, true],
  [{ kind: 'ach', originatorId: 'GYM', firstNumber: 1042 }, {}, false],
])('a stop on a check catches only the ACH entry that it became: %#', (order, entry, caught) => {
  const { pass, account } = gateOver([{}]);

  pass(placingStop({ ...ORDER, ...order }));

  const stop = stopOn(account(70), { kind: 'ach', ...DEBIT, ...entry }, '2027-03-05');
  expect(stop !== undefined).toBe(caught);
});

test('the return of a debit ends a stop on that one debit, and no standing stop', () => {
  const { pass, account } = gateOver([{}]);
  const order = { ...ORDER, kind: 'ach', originatorId: 'GYM' };
  const standing = pass(placingStop(order));
  pass(placingStop({ ...order, single: true }));
  const returning = (entry) => pass(endingSingleStop({ account: at(70), ...entry })).ended;

  expect([{ ...DEBIT, originatorId: 'OTHER' }, DEBIT, DEBIT].map(returning)).toEqual([
    false,
    true,
    false,
  ]);
  expect(account(70).stops).toEqual([standing]);
});
