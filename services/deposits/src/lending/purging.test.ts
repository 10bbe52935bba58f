import { transaction } from '../entries/transaction.ts';
import { at, gateOver, loanOf, through } from '../gate/sheet.fixture.ts';
import { convertingLoan } from './opening.ts';
import { recalled, withdrawingLoan } from './purging.ts';

const PAID = loanOf({ principal: 0n });
const lendingIn = ({ sheet }) => sheet.membership(1001).lending;
const gateWith = (loan) => gateOver([{ suffix: 0, booked: 50_00n }], undefined, { loans: [loan] });

test('a loan with an entry on its way is not withdrawn', () => {
  const gate = gateWith({ ...PAID, sent: { credits: 0n, debits: 1n } });
  expect(gate.pass(withdrawingLoan(PAID))).toBe('account_in_use');
});

test('a withdrawn loan takes no entry, keeps its suffix, and may be withdrawn again', () => {
  const gate = gateWith(PAID);
  expect([gate.pass(withdrawingLoan(PAID)), gate.pass(withdrawingLoan(PAID))]).toEqual([{}, {}]);
  const advance = transaction({
    ...{ purpose: 'transfer', description: 'Test', method: 'transfer', loan: { addOn: true } },
    ...{ debits: [{ account: at(5), amount: 1n }], credits: [{ account: at(0), amount: 1n }] },
  });
  expect(gate.pass(advance, through('staff'))).toBe('account_not_found');
  expect(convertingLoan({ facts: loanOf(), suffixes: [5, 6] }, gate.sheet).account).toEqual(at(6));
});

test.each([
  ['is purged', { facts: { ...PAID, status: 'purged' } }, true],
  ['is reopened', { facts: PAID, becomes: 'open' }, true],
  ['is charged a fee', { facts: loanOf() }, true],
  ['gets a limit', { facts: { ...PAID, line: { limit: 1n, expiresOn: null } } }, true],
  ['was closed', { facts: { ...PAID, status: 'closed' }, becomes: 'closed' }, false],
  ['owed before an entry', { facts: loanOf({ received: { credits: 1n, debits: 0n } }) }, false],
])('news that a withdrawn loan %s', (_, change, isRecalled) => {
  const gate = gateWith(PAID);
  gate.pass(withdrawingLoan(PAID));
  expect(recalled(lendingIn(gate), change)).toMatchObject(
    isRecalled ? { loans: [PAID], withdrawn: [] } : { loans: [], withdrawn: [PAID] },
  );
});
