import { z } from 'zod';

// Control characters would break fixed-width files and logs; a lone surrogate cannot be stored.
const NOT_PRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029]/u;

/** One line of a person's own words, in any script. */
export function text(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1, 'must not be blank')
    .max(maxLength, `must be at most ${maxLength} characters`)
    .refine((value) => !NOT_PRINTABLE.test(value), 'must be one line with no control characters');
}

/** Makes text from a file or a network fit `text(maxLength)`, where refusing it is no option. */
export function printable(raw: string, maxLength: number): string {
  return raw
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, maxLength)
    .replace(new RegExp(NOT_PRINTABLE, 'gu'), ' ')
    .trim();
}

export const id = z.guid('must be an id such as 01936b2e-1e85-7000-8000-5c1d3a9e4f10');
