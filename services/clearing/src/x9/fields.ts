import { dateOf, fixedWidth, type PlainDate } from '@estes/contracts';

/** Keeps its blanks, since senders justify either way and a return must quote what was sent. */
export function asSent(width: number): fixedWidth.OptionalField<string> {
  return { ...fixedWidth.text(width), read: String };
}

/** A part of the MICR line, which is right-justified. `/` is the on-us symbol, and `*` a misread. */
export function micr(width: number): fixedWidth.OptionalField<string> {
  return { ...asSent(width), masked: true, write: (value) => value.padStart(width) };
}

export function date(): fixedWidth.Field<PlainDate> {
  return {
    width: 8,
    expected: 'a date written YYYYMMDD',
    read: (raw) =>
      /^\d{8}$/.test(raw) ? dateOf(+raw.slice(0, 4), +raw.slice(4, 6), +raw.slice(6)) : undefined,
    write: (value) => value.replaceAll('-', ''),
  };
}

export function oneOf<const T extends string>(...codes: [T, ...T[]]): fixedWidth.Field<T> {
  return {
    width: codes[0].length,
    expected: `one of ${codes.join(', ')}`,
    read: (raw) => codes.find((code) => code === raw),
    write: String,
  };
}
