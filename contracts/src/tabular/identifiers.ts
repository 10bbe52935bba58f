/** Digits that are names rather than quantities, which spreadsheets damage. */
import type { z } from 'zod';
import { luhnDigit } from '../values/account-number.ts';
import { Unreadable, type Cell, type Form } from './cell.ts';
import { madeIntoDate } from './words.ts';

/** All that a spreadsheet keeps of a number. */
const KEPT_DIGITS = 15;

const rounded = (): Unreadable =>
  new Unreadable('was rounded by a spreadsheet; export it again into a column formatted as text');

function readIdentifier({ type, text }: Cell): string | Unreadable {
  if (type === 'date') return madeIntoDate();
  if (/^\d([.,]\d+)?e\+\d+$|^\d\.\d+e\d+$/i.test(text)) return rounded();
  // A column that is formatted for figures groups them in threes.
  const plain = /^[1-9]\d{0,2}(,\d{3})+(\.0+)?$/.test(text) ? text.replaceAll(',', '') : text;
  const digits = plain.replace(/^(\d+)\.0+$/, '$1').replace(/[‐-–]/g, '-');
  return type === 'number' && digits.length > KEPT_DIGITS ? rounded() : digits;
}

export function identifier<S extends z.ZodType>(
  shape: S,
  mend: (text: string) => string | Unreadable = (text) => text,
): Form<S> {
  return {
    shape,
    read(cell) {
      const text = readIdentifier(cell);
      return text instanceof Unreadable ? text : mend(text);
    },
  };
}

/** No SSN or EIN begins with three zeros, so anything shorter has lost more than its zeros. */
export const taxId = <S extends z.ZodType>(shape: S): Form<S> =>
  identifier(shape, (text) => (/^[1-9]\d{6,7}$/.test(text) ? text.padStart(9, '0') : text));

/** The lowest ZIP code is 00501, so five digits and nine cannot be taken for each other. */
export const zipCode = <S extends z.ZodType>(shape: S): Form<S> =>
  identifier(shape, (text) => {
    const [, five, four] = /^([1-9]\d{2,3}|\d{5})(?:[- ]?(\d{4}))?$/.exec(text) ?? [];
    return five ? five.padStart(5, '0') + (four ? `-${four}` : '') : text;
  });

/** Saved as text, a rounded number shows only by its last zeros and its wrong check digit. */
export const cardNumber = <S extends z.ZodType>(shape: S): Form<S> =>
  identifier(shape, (text) => {
    const wasRounded = /^\d{15}0+$/.test(text) && luhnDigit(text.slice(0, -1)) !== 0;
    return wasRounded ? rounded() : text.replace(/[ -]/g, '');
  });
