import {
  parseAccountNumber,
  parseMemberNumber,
  type MemberNumber,
  type members,
} from '@estes/contracts';
import { emailKey, endingKey, lookupKey, phoneKey, wordsOf } from './keys.ts';

/** The beginnings of words, each of which must be found in its part of a name. */
export interface NameReading {
  readonly anywhere: string[];
  readonly surname: string[];
  readonly given: string[];
}

/** Every thing that was perhaps meant. Nine digits may be a tax id or an account number. */
export interface ExactReading {
  readonly keys: string[];
  readonly members?: MemberNumber[];
  readonly formerNumber?: string;
  readonly taxId?: string | undefined;
  readonly cardNumber?: string | undefined;
}

function readDigits(typed: string, digits: string): ExactReading {
  const base = /^\d{1,9}$/.test(typed) ? Number(typed) : undefined;
  const numbers = [base, parseMemberNumber(typed), parseAccountNumber(typed)?.member];
  const phone = /^(?:1?(\d{10})|(\d{7}))$/.exec(digits);
  return {
    keys: [
      ...(/^\d{4}$/.test(typed) ? [endingKey(typed)] : []),
      ...(phone ? [phoneKey(phone[1] ?? digits)] : []),
    ],
    members: numbers.filter((member) => member !== undefined),
    formerNumber: digits,
    taxId: digits.length === 9 ? digits : undefined,
    cardNumber: /^\d{12,19}$/.test(digits) ? digits : undefined,
  };
}

export function readSearch(typed: string, scope: members.SearchScope): NameReading | ExactReading {
  if (scope === 'lookup_key') return { keys: [lookupKey(typed)] };
  if (/^\S+@\S+$/.test(typed)) return { keys: [emailKey(typed)] };
  const digits = typed.replace(/[-+(). ]/g, '');
  if (/^\d+$/.test(digits)) return readDigits(typed, digits);
  if (wordsOf(typed).length === 0) return { keys: [] };

  const comma = typed.indexOf(',');
  if (comma < 0) return { anywhere: wordsOf(typed), surname: [], given: [] };
  const [surname, given] = [wordsOf(typed.slice(0, comma)), wordsOf(typed.slice(comma))];
  return { anywhere: [], surname, given };
}
