import { viewOf } from '../accounts/view.ts';
import { at, dayOf, gateOver, settingsWith } from '../gate/sheet.fixture.ts';
import { changingStop, placingStop } from './placing.ts';

const ORDER = { account: at(70), kind: 'draft', direction: 'debits', description: 'Lost' };

test.each([
  [{}, '2027-09-05', '2027-09-05'],
  [{ oral: true }, '2027-03-19', '2027-09-05'],
  [{ expiresOn: '2029-01-01' }, '2029-01-01', '2029-01-01'],
  [{ kind: 'ach', oral: true }, '2027-03-19', null],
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
