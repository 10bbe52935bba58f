import { at, CLOSING, FRIDAY, gateOver, MONDAY } from '../gate/sheet.fixture.ts';
import { fileItem } from './item.ts';

const [DRAFTS, ACH, SUSPENSE] = ['902000', '801100', '870000'];
const overdraft = { uncovered: 'no_cover_chosen', uncollected: false };

const item = (direction, account, run) =>
  fileItem(
    { id: 'item', account, direction, amount: 30_00n, description: 'ACME', effectiveDate: FRIDAY },
    { purpose: 'ach', offset: 'ach_settlement', funds: 'overdraw', ...run },
  );

test.each`
  direction   | account      | funds         | debited     | credited    | outcome
  ${'credit'} | ${at(70)}    | ${'checked'}  | ${ACH}      | ${DRAFTS}   | ${{}}
  ${'debit'}  | ${at(71)}    | ${'checked'}  | ${DRAFTS}   | ${ACH}      | ${{}}
  ${'debit'}  | ${at(70)}    | ${'forced'}   | ${DRAFTS}   | ${ACH}      | ${{}}
  ${'debit'}  | ${at(70)}    | ${'overdraw'} | ${DRAFTS}   | ${ACH}      | ${{ shortfall: 20_00n, overdraft }}
  ${'debit'}  | ${at(70)}    | ${'checked'}  | ${SUSPENSE} | ${ACH}      | ${{ suspended: 'insufficient_funds', overdraft }}
  ${'debit'}  | ${at(72)}    | ${'forced'}   | ${SUSPENSE} | ${ACH}      | ${{ suspended: 'account_not_found' }}
  ${'credit'} | ${undefined} | ${'overdraw'} | ${ACH}      | ${SUSPENSE} | ${{ suspended: 'account_not_found' }}
`(
  'a $funds $direction for $account debits $debited and credits $credited',
  ({ direction, account, funds, debited, credited, outcome }) => {
    const { pass, sheet } = gateOver([{ booked: 10_00n }, { booked: 30_00n }]);

    const answer = pass(item(direction, account, { funds }));

    expect(answer).toEqual({ entryId: 'item', businessDate: FRIDAY, ...outcome });
    expect(sheet.changes.entries[0].legs).toMatchObject([
      { ledgerAccount: debited, amount: 30_00n },
      { ledgerAccount: credited, amount: -30_00n },
    ]);
  },
);

test("during a close, the close's own item is booked on its date and from its funds", () => {
  const { pass, account } = gateOver([{ booked: 10_00n, pending: 500_00n }], CLOSING);

  const answer = pass(item('debit', at(70), { closing: FRIDAY }));

  expect(answer).toMatchObject({ businessDate: FRIDAY, shortfall: 20_00n });
  expect(account(70)).toMatchObject({ booked: -20_00n, pending: 500_00n });
});

test('during a close, any other item waits for the next date and keeps its effective date', () => {
  const { pass, account, sheet } = gateOver([{ booked: 10_00n, pending: 500_00n }], CLOSING);

  expect(pass(item('debit', at(70)))).toEqual({ entryId: 'item', businessDate: MONDAY });
  expect(account(70)).toMatchObject({ booked: 10_00n, pending: 470_00n });
  expect(sheet.changes.entries).toMatchObject([{ effectiveDate: FRIDAY }]);
});
