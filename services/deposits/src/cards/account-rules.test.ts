import { DAY_MS } from '@estes/contracts';
import { dayOf, gateOver, NOON, settingsWith, through } from '../gate/sheet.fixture.ts';
import { authorizing } from './authorize.ts';
import { advice, cardholder, hold } from './card-rules.fixture.ts';

test('an advice that would overdraw an HSA goes to suspense', () => {
  const { pass, sheet } = gateOver([
    { id: 'checking', suffix: 80, plan: 'hsa_single', booked: 100n },
  ]);

  const answers = [101n, 100n].map((amount) => pass(authorizing(advice(amount)), through('card')));

  expect(answers).toMatchObject([{ declined: undefined }, { declined: undefined }]);
  expect(sheet.changes.entries.map(({ legs }) => legs[0].accountId)).toEqual([
    undefined,
    'checking',
  ]);
  expect(sheet.account('checking').booked).toBe(0n);
});

test.each([
  ['none', false, 75n],
  ['withdrawals', false, 0n],
  ['none', true, 0n],
])('with the lock %s and deceased %s, an advice rounds up by %s', (lock, deceased, saved) => {
  const member = { terms: { deceased }, choices: { roundUp: { extraDollars: 0 } } };
  const { send, balances } = cardholder({ savings: 0n, terms: { lock }, member });

  send(advice(4_25n));

  expect([balances()[0], balances('savings')[0]]).toEqual([95_75n - saved, saved]);
});

test('a hold lasts as many days as the credit union has set', () => {
  const { send, sheet } = cardholder({
    day: dayOf({ settings: settingsWith({ cardHolds: { days: 7 } }) }),
  });

  send(hold(1n));

  expect(sheet.account('checking').holds[0].expiresAt - NOON).toBe(7 * DAY_MS);
});
