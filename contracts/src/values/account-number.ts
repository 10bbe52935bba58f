import { z } from 'zod';

/** The base of a member's number: 4658 in `4658-1`. The check digit is derived from it. */
export type MemberNumber = number;

/** `4658-1-70` is suffix 70 of member 4658. */
export interface AccountNumber {
  readonly member: MemberNumber;
  readonly suffix: number;
}

export const MAX_MEMBER_NUMBER = 999_999_999;

/** These are kept for loans, so that a suffix names one account whichever service holds it. */
export const isLoanSuffix = (suffix: number): boolean =>
  (suffix >= 5 && suffix <= 44) || (suffix >= 60 && suffix <= 69) || (suffix >= 75 && suffix <= 79);

/** The Luhn (mod 10) check digit, which guards member numbers and card numbers alike. */
export function luhnDigit(digits: string): number {
  let sum = 0;
  for (let fromRight = 0; fromRight < digits.length; fromRight++) {
    const digit = Number(digits[digits.length - 1 - fromRight]);
    const weighted = fromRight % 2 === 0 ? digit * 2 : digit;
    sum += weighted > 9 ? weighted - 9 : weighted;
  }
  return (10 - (sum % 10)) % 10;
}

export function formatMemberNumber(member: MemberNumber): string {
  return `${member}-${luhnDigit(String(member))}`;
}

export function formatSuffix(suffix: number): string {
  return String(suffix).padStart(2, '0');
}

export function formatAccountNumber({ member, suffix }: AccountNumber): string {
  return `${formatMemberNumber(member)}-${formatSuffix(suffix)}`;
}

/** The twelve-digit form used in files. Checks and ACH entries drop its leading zeros. */
export function packAccountNumber(account: AccountNumber): string {
  return formatAccountNumber(account).replaceAll('-', '').padStart(12, '0');
}

/** Reads `4658-1` or `46581`. A wrong check digit is no number at all. */
export function parseMemberNumber(text: string): MemberNumber | undefined {
  const match = /^0{0,16}([1-9]\d{0,8})-?(\d)$/.exec(text);
  if (!match) return undefined;
  const [, base = '', checkDigit] = match;
  return luhnDigit(base) === Number(checkDigit) ? Number(base) : undefined;
}

/** Reads `4658-1-70`, or the packed form with or without its leading zeros. */
export function parseAccountNumber(text: string): AccountNumber | undefined {
  const match = /^(\d+-\d)-(\d\d)$/.exec(text) ?? /^(\d+)(\d\d)$/.exec(text);
  const member = parseMemberNumber(match?.[1] ?? '');
  return member === undefined ? undefined : { member, suffix: Number(match?.[2]) };
}

function numberCodec<T>(
  example: string,
  decoded: z.ZodType<T, T>,
  parse: (text: string) => T | undefined,
  format: (value: T) => string,
): z.ZodCodec<z.ZodString, z.ZodType<T, T>> {
  const written = z.string().meta({ examples: [example] });
  return z.codec(written, decoded, {
    encode: format,
    decode(text, { issues }) {
      const value = text.length <= 32 ? parse(text) : undefined;
      if (value !== undefined) return value;
      const message = `must be a number such as ${example}, with the right check digit`;
      issues.push({ code: 'custom', message, input: text });
      return z.NEVER;
    },
  });
}

export const memberNumber = numberCodec(
  '4658-1',
  z.number(),
  parseMemberNumber,
  formatMemberNumber,
);
export const accountNumber = numberCodec<AccountNumber>(
  '4658-1-70',
  z.object({ member: z.number(), suffix: z.number() }),
  parseAccountNumber,
  formatAccountNumber,
);
