import type { Cents } from '../values/money.ts';

/** How one value is spelled in a fixed number of characters. */
export interface Field<T> {
  readonly width: number;
  /** Completes "must be …" in a fault. */
  readonly expected: string;
  /** Faults show only the last four characters. For account, card and tax numbers. */
  readonly masked?: boolean;
  /** Gives `undefined` for characters that spell no value. */
  read(raw: string): T | undefined;
  /** The layout checks the result, so a field need not guard against a value that cannot fit. */
  write(value: T): string;
}

/** A field that a writer may leave out. */
export interface OptionalField<T> extends Field<T> {
  readonly absent: T;
}

interface Options {
  readonly masked?: boolean;
}

const NOT_PRINTABLE_ASCII = /[^ -~]/;

/** A number is so short that a loop is done before a regular expression has begun. */
function isDigits(raw: string): boolean {
  for (let at = 0; at < raw.length; at++) {
    const code = raw.charCodeAt(at);
    if (code < 0x30 || code > 0x39) return false;
  }
  return raw !== '';
}

function visible(value: string): string {
  if (!NOT_PRINTABLE_ASCII.test(value)) return value;
  return value.replace(/\p{Cf}/gu, '').replace(/[\p{Cc}\p{Z}]/gu, ' ');
}

/** One byte a character, so that readers who count either way find the same columns. */
function toAscii(value: string): string {
  if (!NOT_PRINTABLE_ASCII.test(value)) return value;
  return visible(value)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[‘’]/g, "'")
    .replace(/[^ -~]/gu, '?');
}

/**
 * Left-justified and blank-filled. Control characters become blanks, and writing drops accents.
 * `truncate` suits names and descriptions; an identifier cut short would be another identifier.
 */
export function text(
  width: number,
  { masked, truncate }: Options & { readonly truncate?: boolean } = {},
): OptionalField<string> {
  return {
    width,
    masked,
    expected: `at most ${width} characters`,
    absent: '',
    read: (raw) => visible(raw).trim(),
    write: (value) => (truncate ? toAscii(value).slice(0, width) : toAscii(value)).padEnd(width),
  };
}

function numeric<T>(width: number, parse: (raw: string) => T, { masked }: Options): Field<T> {
  return {
    width,
    masked,
    expected: width === 1 ? 'a digit' : `${width} digits`,
    read: (raw) => (isDigits(raw) ? parse(raw) : undefined),
    write: (value) => String(value).padStart(width, '0'),
  };
}

/** An identifier made of digits. Its leading zeros are part of it, so none is added. */
export function digits(width: number, options: Options = {}): Field<string> {
  return { ...numeric(width, (raw) => raw, options), write: String };
}

/** A whole number, right-justified and zero-filled. */
export function count(width: number): Field<number> {
  if (width > 15) throw new RangeError(`A count of ${width} digits would lose precision`);
  return numeric(width, Number, {});
}

/** An unsigned amount with two implied decimal places. */
export function cents(width: number): Field<Cents> {
  return numeric(width, BigInt, {});
}

export function flag(): Field<boolean> {
  return {
    width: 1,
    expected: '0 or 1',
    read: (raw) => (raw === '1' || raw === '0' ? raw === '1' : undefined),
    write: (value) => (value ? '1' : '0'),
  };
}

export function literal<const T extends string>(value: T): OptionalField<T> {
  return {
    width: value.length,
    expected: `"${value}"`,
    absent: value,
    read: (raw) => (raw === value ? value : undefined),
    write: String,
  };
}

/** Lets a field be all blanks, which reads as `null` and never as zero. */
export function orBlank<T>(field: Field<T>): OptionalField<T | null> {
  const blank = ' '.repeat(field.width);
  return {
    ...field,
    expected: `${field.expected}, or blank`,
    absent: null,
    read: (raw) => (raw === blank ? null : field.read(raw)),
    write: (value) => (value === null ? blank : field.write(value)),
  };
}
