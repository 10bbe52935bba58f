import { parseAccountNumber, parseMemberNumber, type MemberNumber } from '@estes/contracts';

/** O'Brien is one word and Núñez-Soto two, with neither case nor accents. */
export function wordsOf(name: string): string[] {
  const bare = name.normalize('NFKD').replace(/[\p{M}'’.]/gu, '');
  return bare.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

export const searchNameOf = (name: string): string => ` ${wordsOf(name).join(' ')}`;

/** Every reading of what was typed. Nine digits may be a tax id or an account number. */
export interface Search {
  readonly words: string[];
  readonly members: MemberNumber[];
  readonly taxId: string | undefined;
}

export function readSearch(typed: string): Search {
  const digits = typed.replace(/[- ]/g, '');
  if (!/^\d+$/.test(digits)) return { words: wordsOf(typed), members: [], taxId: undefined };
  const base = /^\d{1,9}$/.test(typed) ? Number(typed) : undefined;
  const readings = [base, parseMemberNumber(typed), parseAccountNumber(typed)?.member];
  return {
    words: [],
    members: readings.filter((member) => member !== undefined),
    taxId: digits.length === 9 ? digits : undefined,
  };
}
