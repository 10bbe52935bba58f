/** Amounts, rates and counts, as US offices write them. */
import type { z } from 'zod';
import { Unreadable, type Cell, type Form } from './cell.ts';
import { madeIntoDate } from './words.ts';

const DIGITS = /^([1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.(\d*))?$/;
/** Each way to write a negative amount, once its dollar sign and spaces are gone. */
const NEGATIVE = /^[-−](.+)$|^\((.+)\)$|^(.+)-$/;
const DECIMAL_COMMA = /^[\d.]*,\d+$/;

const SCIENTIFIC = /^(-?)(\d)\.(\d+)e\+?(\d\d?)$/i;

/** A spreadsheet writes 1.25E+06 for anything near it, so the digits must reach the last place. */
function readScientific(text: string, places: number): string | Unreadable {
  const [, sign = '', first = '', rest = '', power] = SCIENTIFIC.exec(text) ?? [];
  const shift = Number(power);
  if (rest.length < shift + places) {
    return new Unreadable('is in scientific notation, and may have been rounded; write it in full');
  }
  const plain = `${sign}0${first}${rest.slice(0, shift)}.${rest.slice(shift)}`;
  return readDecimal({ type: 'text', text: plain }, places);
}

function readDecimal({ type, text }: Cell, places: number): string | Unreadable {
  if (type === 'date') return madeIntoDate();
  if (SCIENTIFIC.test(text)) return readScientific(text, places);
  const bare = text.replace(/^([-−+(]?) ?\$/, '$1').replace(/(?<!\d) | (?!\d)/g, '');
  // The accounting format's zero.
  if (bare === '-' && text.includes('$')) return '0';
  const negated = NEGATIVE.exec(bare)?.slice(1).join('');
  const unsigned = negated ?? bare.replace(/^\+/, '');
  const [, whole = '', fraction = ''] = DIGITS.exec(unsigned) ?? [];
  if (whole + fraction === '' || unsigned.length > 40) {
    return new Unreadable(
      DECIMAL_COMMA.test(unsigned)
        ? 'has a comma where a decimal point may be meant; write it as 1,234.50'
        : 'must be a number such as 1234.50, $1,234.50 or (12.00)',
    );
  }
  // Abroad, 1.500 is fifteen hundred.
  const mayBeGrouped = places < 3 && /^[1-9]\d{0,2}\.\d{3}$/.test(unsigned);
  if (mayBeGrouped || /[1-9]/.test(fraction.slice(places))) {
    return new Unreadable(
      places === 0 ? 'must be a whole number' : `has more than ${places} decimal places`,
    );
  }
  const integer = whole.replaceAll(',', '').replace(/^0+/, '') || '0';
  const part = fraction.replace(/0+$/, '');
  const value = part ? `${integer}.${part}` : integer;
  return negated && value !== '0' ? `-${value}` : value;
}

/** Nothing is rounded: a figure with more places than it may have is refused. */
export function decimal<S extends z.ZodType>(shape: S, places: number): Form<S> {
  return { shape, read: (cell) => readDecimal(cell, places) };
}

export const dollars = <S extends z.ZodType>(shape: S): Form<S> => decimal(shape, 2);

/** `4.25` and `4.25%` are the same. */
export function percent<S extends z.ZodType>(shape: S, places: number): Form<S> {
  return {
    shape,
    read: ({ type, text }) => readDecimal({ type, text: text.replace(/%$/, '') }, places),
  };
}

export function whole<S extends z.ZodType>(shape: S): Form<S> {
  return {
    shape,
    read(cell) {
      const digits = readDecimal(cell, 0);
      return digits instanceof Unreadable ? digits : Number(digits);
    },
  };
}
