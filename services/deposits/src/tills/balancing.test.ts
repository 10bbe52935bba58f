import { counterWith, DRAWER, TELLER } from '../counter/counter.fixture.ts';
import { dayOf, gateOver, settingsWith } from '../gate/sheet.fixture.ts';
import { balancing } from './balancing.ts';

const ONE_OF_EACH = Object.fromEntries(
  'hundreds fifties twenties tens fives twos ones dollarCoins halves quarters dimes nickels pennies'
    .split(' ')
    .map((name) => [name, 1]),
);

test.each([
  [189_91n, { overOrShort: 0n, code: null, transactionId: null }],
  [184_91n, { overOrShort: 5_00n, code: 7 }],
  [194_91n, { overOrShort: -5_00n, code: 8 }],
  [184_90n, 'override_required'],
  [194_92n, 'override_required'],
])('189.91 counted against %d cents, with a limit of 5.00, gives %p', (expected, outcome) => {
  const day = dayOf({ settings: settingsWith({ counter: { differenceLimit: 5_00n } }) });
  const { pass } = gateOver([], day, { counter: counterWith(expected) });

  expect([pass(balancing({ till: DRAWER, count: ONE_OF_EACH }), TELLER)]).toMatchObject([outcome]);
});
