import { addDays } from '@estes/contracts';
import { CLOSING, FRIDAY, gateOver, MONDAY, settingsWith } from '../gate/sheet.fixture.ts';
import { OVERDRAWN_ACCOUNTS } from './overdrawn.ts';

function closeWith({ chargeOffAfterDays = 45, days = 45, ...fields }) {
  const since = addDays(FRIDAY, -days);
  const overdrawn = { since, days: 30, byCardsOnly: false };
  const activity = { lastOn: since, lastByMemberOn: since, overdrawn };
  const day = { ...CLOSING, settings: settingsWith({ overdraft: { chargeOffAfterDays } }) };
  const gate = gateOver([{ booked: -80_00n, activity, ...fields }], day);
  for (const { decide } of OVERDRAWN_ACCOUNTS.tasksFor()) {
    gate.pass({
      decide(facts, context) {
        const closing = { facts, context, date: FRIDAY, next: MONDAY };
        return { effects: decide(gate.account(70), closing).effects, answer: () => undefined };
      },
    });
  }
  return gate;
}

test('an overdraft of 45 days is charged to the allowance, and the account locked', () => {
  const { account, sheet } = closeWith({});

  expect(account(70)).toMatchObject({ booked: 0n, terms: { lock: 'withdrawals' } });
  expect(sheet.changes.entries).toMatchObject([{ businessDate: FRIDAY, purpose: 'charge_off' }]);
  expect(sheet.changes.entries[0].legs).toContainEqual({ ledgerAccount: '719000', amount: 80_00n });
});

test.each`
  when                             | given                                  | lines
  ${'it is a day younger'}         | ${{ days: 44 }}                        | ${[]}
  ${'the setting is off'}          | ${{ chargeOffAfterDays: null }}        | ${[]}
  ${'it takes no postings'}        | ${{ terms: { lock: 'all_postings' } }} | ${[]}
  ${'it was paid after cutover'}   | ${{ pending: 80_00n }}                 | ${[]}
  ${'part was paid after cutover'} | ${{ pending: 30_00n }}                 | ${['70: 122 5000']}
  ${'it grew after cutover'}       | ${{ pending: -30_00n }}                | ${['70: 122 8000']}
`('when $when, the close posts $lines', ({ given, lines }) => {
  expect(closeWith(given).lines()).toEqual(lines);
});
