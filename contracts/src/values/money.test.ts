import fc from 'fast-check';
import { amount, formatCents, formatDollars, parseCents } from './money.ts';

test.each([
  ['1234.50', 123450n],
  ['1234.5', 123450n],
  ['7', 700n],
  ['0.07', 7n],
  ['-0.07', -7n],
  ['9007199254740993.01', 900719925474099301n],
])('%s is %d cents', (text, cents) => {
  expect(parseCents(text)).toBe(cents);
});

test.each(['', '1.005', '1e3', '1,000.00', ' 1.00', '.50', '1.', '$5', '0x10', '١٢'])(
  '"%s" is not an amount',
  (text) => expect(parseCents(text)).toBeUndefined(),
);

test('any amount survives being written and read', () => {
  const cents = fc.bigInt({ min: -(10n ** 17n), max: 10n ** 17n });
  fc.assert(fc.property(cents, (value) => parseCents(formatCents(value)) === value));
});

test('dollars are grouped for people', () => {
  expect([5n, 99999n, -123456789n].map(formatDollars)).toEqual([
    '$0.05',
    '$999.99',
    '-$1,234,567.89',
  ]);
});

test.each([
  [12.5, /decimal string/],
  ['0.00', /more than 0.00/],
  ['-1.00', /more than 0.00/],
  ['10000000000.00', /at most 9999999999.99/],
])('a transaction of %p is refused', (input, cause) => {
  expect(amount.safeParse(input).error.issues[0].message).toMatch(cause);
});
