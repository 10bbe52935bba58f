import { z } from 'zod';

/** Every amount is a whole number of cents. No floating point touches money. */
export type Cents = bigint;

const DECIMAL = /^(-?)(\d{1,16})(?:\.(\d{1,2}))?$/;

/** Twelve digits, the widest amount that a card message can carry. */
export const MAX_AMOUNT: Cents = 9_999_999_999_99n;

export function parseCents(text: string): Cents | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign = '', dollars = '', fraction = ''] = match;
  return BigInt(sign + dollars + fraction.padEnd(2, '0'));
}

/** `123450n` is `1234.50`: the form of an amount in JSON and in events. */
export function formatCents(cents: Cents): string {
  const digits = String(absCents(cents)).padStart(3, '0');
  return `${cents < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

/** `123450n` is `$1,234.50`: the form of an amount in a sentence. */
export function formatDollars(cents: Cents): string {
  const grouped = formatCents(absCents(cents)).replace(/\B(?=(\d{3})+\.)/g, ',');
  return `${cents < 0n ? '-' : ''}$${grouped}`;
}

export const absCents = (cents: Cents): Cents => (cents < 0n ? -cents : cents);
export const minCents = (a: Cents, b: Cents): Cents => (a < b ? a : b);
export const maxCents = (a: Cents, b: Cents): Cents => (a > b ? a : b);

export function sumCents<T>(items: readonly T[], centsOf: (item: T) => Cents): Cents {
  let total = 0n;
  for (const item of items) total += centsOf(item);
  return total;
}

function centsCodec(cents: z.ZodBigInt): z.ZodCodec<z.ZodString, z.ZodBigInt> {
  const expected = 'must be a decimal string with at most two places, such as "1234.50"';
  const decimal = z
    .string(expected)
    .regex(DECIMAL, expected)
    .meta({ examples: ['1234.50'] });
  return z.codec(decimal, cents, { decode: (text) => parseCents(text) ?? 0n, encode: formatCents });
}

const upToLimit = z.bigint().max(MAX_AMOUNT, `must be at most ${formatCents(MAX_AMOUNT)}`);

/** A balance, a total or a signed movement. */
export const money = centsCodec(z.bigint());
/** What one transaction moves. */
export const amount = centsCodec(upToLimit.positive('must be more than 0.00'));
export const amountOrZero = centsCodec(upToLimit.nonnegative('must not be negative'));
