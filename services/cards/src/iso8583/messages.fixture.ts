import fc from 'fast-check';
import { DEFAULT_DIALECT } from './dialect.ts';
import { FIELD_FORMATS } from './field-formats.ts';

export const dialectWith = (changes) => ({ ...DEFAULT_DIALECT, ...changes });
export const ascii = (...parts) => Buffer.from(parts.join(''), 'latin1');
export const hex = (...parts) => Buffer.from(parts.join('').replaceAll(' ', ''), 'hex');

export const echo = { mti: '0800', fields: { 7: '1008120000', 11: '000001', 70: '301' } };
export const echoBytes = ascii(
  '0800',
  '8220000000000000',
  '0400000000000000',
  '1008120000',
  '000001',
  '301',
);

const CHOICES = {
  text: ['ascii', 'ebcdic'],
  digits: ['ascii', 'ebcdic', 'bcd'],
  fieldLengths: ['ascii', 'ebcdic', 'bcd'],
  bitmaps: ['hex', 'binary'],
  binaryFields: ['hex', 'binary'],
  bcdPad: ['leading-zero', 'trailing-zero', 'trailing-f'],
};

/** All 216 combinations of encodings. */
export const everyDialect = Object.entries(CHOICES).reduce(
  (dialects, [option, values]) =>
    dialects.flatMap((dialect) => values.map((value) => ({ ...dialect, [option]: value }))),
  [DEFAULT_DIALECT],
);

const latin1 = (first, last) =>
  String.fromCharCode(...Array.from({ length: last - first + 1 }, (_, at) => first + at));

const ALPHABETS = {
  n: '0123456789',
  an: '09AZaz ',
  ans: latin1(0x20, 0x7e) + latin1(0x80, 0xff),
  z: '0123456789D',
  opaque: latin1(0, 0xff),
};

function valueOf({ content, length, lengthDigits }) {
  const run = (alphabet, maxLength) =>
    fc.string({
      unit: fc.constantFrom(...alphabet),
      minLength: lengthDigits === 0 ? maxLength : 0,
      maxLength,
      size: 'medium',
    });
  if (content === 'b') return run('0123456789ABCDEF', length * 2);
  if (content !== 'x+n') return run(ALPHABETS[content], length);
  return fc
    .tuple(fc.constantFrom('C', 'D'), run(ALPHABETS.n, length - 1))
    .map((parts) => parts.join(''));
}

const anyField = fc.oneof(
  ...Object.entries(FIELD_FORMATS)
    .filter(([field]) => field !== '1')
    .map(([field, format]) => fc.tuple(fc.constant(field), valueOf(format))),
);

export const anyMessage = fc.record({
  mti: fc.stringMatching(/^\d{4}$/),
  fields: fc.array(anyField, { maxLength: 24, size: 'max' }).map(Object.fromEntries),
});
