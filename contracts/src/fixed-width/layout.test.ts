import fc from 'fast-check';
import { cents, count, digits, flag, literal, orBlank, text } from './fields.ts';
import { FieldError, layout } from './layout.ts';

const payment = layout(32, {
  type: literal('P'),
  branch: digits(3),
  account: text(8, { masked: true }),
  amountCents: cents(6),
  name: text(8, { truncate: true }),
  items: count(2),
  urgent: flag(),
  feeCents: orBlank(cents(3)),
});
const RECORD = 'P00712345   001050ANA     021   ';
const VALUES = {
  type: 'P',
  branch: '007',
  account: '12345',
  amountCents: 10_50n,
  name: 'ANA',
  items: 2,
  urgent: true,
  feeCents: null,
} as const;

test('one layout reads and writes a record', () => {
  expect(payment.read(RECORD)).toEqual({ values: VALUES });
  expect(payment.write(VALUES)).toBe(RECORD);
});

test('text, literals and fields that may be blank can be left out', () => {
  const written = payment.write({ branch: '007', amountCents: 1n, items: 0, urgent: false });
  expect(written).toBe('P007        000001        000   ');
});

test('a layout that cannot be right throws as it is declared', () => {
  expect(() => layout(5, { a: text(2), b: text(2) })).toThrow('a, b add up to 4, not 5');
  expect(() => layout(4, { a: text(2), 10: text(2) })).toThrow('Field 10');
  expect(() => layout(4, { a: text(5), b: text(-1) })).toThrow('Field b');
  expect(() => count(16)).toThrow('precision');
});

test.each([
  '      ',
  '  1050',
  '1050  ',
  '-01050',
  '+01050',
  '010.50',
  '0x1050',
  '1e0050',
  '٠٠١٠٥٠',
])('"%s" is a fault, not an amount', (stated) => {
  expect(payment.read(RECORD.replace('001050', stated))).toEqual({
    faults: [{ field: 'amountCents', message: 'must be 6 digits (positions 13-18)', stated }],
  });
});

test('every fault in a record is reported, with control characters made harmless', () => {
  expect(payment.read('Q0\x1b712345   001050ANA     02Y 1 ')).toMatchObject({
    faults: [{ field: 'type' }, { stated: '0\ufffd7' }, { field: 'urgent' }, { field: 'feeCents' }],
  });
});

test('a record of another length is not read', () => {
  expect(payment.read(RECORD.trimEnd())).toMatchObject({
    faults: [{ field: 'record', stated: '29' }],
  });
});

test('a masked field shows at most its last four characters, and never its first four', () => {
  const card = layout(16, { number: digits(16, { masked: true }) });
  expect(card.read('41111111x1111234')).toMatchObject({ faults: [{ stated: '****1234' }] });
  expect(card.read('4111            ')).toMatchObject({ faults: [{ stated: '****' }] });
  expect(() => payment.write({ ...VALUES, account: '123456789' })).toThrow(/not "\*{4}6789"$/);
});

test.each([
  { amountCents: 10_000_00n },
  { amountCents: -10_000n },
  { items: 1.5 },
  { items: NaN },
  { branch: '7' },
  { branch: '0A7' },
  { branch: undefined },
])('%p cannot be written', (change) => {
  expect(() => payment.write({ ...VALUES, ...change } as typeof VALUES)).toThrow(FieldError);
});

test.each([
  ['A\nB\0C', 'A B C   '],
  ['José Ñu', 'Jose Nu '],
  ['O’Neil', "O'Neil  "],
  ['李😀', '??      '],
  ['Alexandrina', 'Alexandr'],
])('the name %j is written as %j', (name, written) => {
  expect(payment.write({ ...VALUES, name }).slice(18, 26)).toBe(written);
});

test('any text at all is written as printable ASCII of the right length', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (name) => {
      expect(payment.write({ ...VALUES, name })).toMatch(/^[ -~]{32}$/);
    }),
  );
});
