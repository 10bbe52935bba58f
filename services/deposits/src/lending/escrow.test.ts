import { OVERDRAWN_ACCOUNTS } from '../close/overdrawn.ts';
import {
  at,
  CLOSING,
  FRIDAY,
  gateOver,
  loanOf,
  MONDAY,
  settingsWith,
} from '../gate/sheet.fixture.ts';
import { disbursing } from './escrow.ts';

const loans = [loanOf({ escrowSuffix: 45 })];
const share = (fields) => ({ suffix: 45, kind: 'escrow', booked: 126_00n, ...fields });
const BILL = { id: 'bill', share: at(45), kind: 'tax', amount: 200_00n, description: 'County' };

test.each`
  when                       | order                   | fields                            | lines
  ${'it may be advanced'}    | ${{ mayAdvance: true }} | ${{}}                             | ${['45: 240 -20000']}
  ${'it may not'}            | ${{}}                   | ${{}}                             | ${[]}
  ${'the share is blocked'}  | ${{ mayAdvance: true }} | ${{ terms: { lock: 'blocked' } }} | ${[]}
  ${'it is a refund'}        | ${{ kind: 'refund' }}   | ${{}}                             | ${['45: 233 -12600', '0: 103 12600']}
  ${'a refund meets a hold'} | ${{ kind: 'refund' }}   | ${{ terms: { pledge: 26_00n } }}  | ${['45: 233 -10000', '0: 103 10000']}
`('an escrow of 126.00 is asked for 200.00, and $when', ({ order, fields, lines }) => {
  const gate = gateOver([share(fields)], undefined, { loans });
  gate.pass(disbursing({ ...BILL, ...order }, undefined));

  expect(gate.lines()).toEqual(lines);
});

test.each([
  [loans, []],
  [[], ['45: 122 7400']],
])('an advance is charged off only once the share is no escrow (%#)', (loans, lines) => {
  const activity = { overdrawn: { since: '2026-01-02', days: 30, byCardsOnly: false } };
  const day = { ...CLOSING, settings: settingsWith({ overdraft: { chargeOffAfterDays: 45 } }) };
  const gate = gateOver([share({ booked: -74_00n, activity })], day, { loans });
  for (const { decide } of OVERDRAWN_ACCOUNTS.tasksFor()) {
    gate.pass({
      decide(facts, context) {
        const closing = { facts, context, date: FRIDAY, next: MONDAY };
        return { effects: decide(gate.account(45), closing).effects, answer: () => undefined };
      },
    });
  }

  expect(gate.lines()).toEqual(lines);
});
