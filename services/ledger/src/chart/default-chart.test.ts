import { ledger } from '@estes/contracts';
import { DEFAULT_CHART } from './default-chart.ts';

const classOf = (wanted) => DEFAULT_CHART.find(({ number }) => number === wanted)?.class;

test.each(Object.entries(ledger.OFFSETS))('the offset %s is in the chart', (_, number) => {
  expect(['asset', 'liability', 'income', 'expense']).toContain(classOf(number));
});

test.each(Object.entries(ledger.CONTROL_ACCOUNTS))('%s is a share account', (_, number) => {
  expect(classOf(number)).toBe('shares');
});
