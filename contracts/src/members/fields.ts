/** What staff type about a member, taken with or without its punctuation. */
import { z } from 'zod';
import { branchNumber } from '../bureau/branches.ts';
import { plainDate } from '../values/plain-date.ts';
import { text } from '../values/text.ts';

const digitsOf = (typed: string): string => typed.replace(/\D/g, '');

export const taxId = z
  .string()
  .regex(/^(\d{3}[- ]?\d{2}[- ]?\d{4}|\d{2}-\d{7})$/, 'must be nine digits, as in 555-44-5544')
  .overwrite(digitsOf);

export const phone = z
  .string()
  .regex(
    /^(\+?1[-. ]?)?\(?\d{3}\)?[-. ]?\d{3}[-. ]?\d{4}$/,
    'must be ten digits, as in 970-555-0100',
  )
  .overwrite((typed) => digitsOf(typed).replace(/^1?(\d{3})(\d{3})(\d{4})$/, '$1-$2-$3'));

const mailbox = z.email();
export const email = text(254).refine(
  (typed) => mailbox.safeParse(typed).success,
  'must be an e-mail address',
);

/** No month begins with 18 to 21, so eight bare digits can be read in only one way. */
const YEAR_FIRST = /^(1[89]\d\d|2[01]\d\d)(\d\d)(\d\d)$/;
const MONTH_FIRST = /^(\d\d)[-/]?(\d\d)[-/]?(\d{4})$/;

export const typedDate = z.codec(
  z.string().meta({ examples: ['1980-02-29', '02/29/1980', '02291980'] }),
  plainDate,
  {
    decode: (typed) => typed.replace(YEAR_FIRST, '$1-$2-$3').replace(MONTH_FIRST, '$3-$1-$2'),
    encode: (date) => date,
  },
);

export const address = z.strictObject({
  line1: text(80),
  line2: text(80).optional(),
  city: text(60),
  state: z
    .string()
    .regex(/^[A-Za-z]{2}$/, 'must be a two-letter postal abbreviation')
    .toUpperCase(),
  postalCode: z.string().regex(/^\d{5}(-?\d{4})?$/, 'must be a ZIP code of five or nine digits'),
});
export type Address = z.output<typeof address>;

export const branch = branchNumber;
export const suffix = z.int().min(0).max(99);

export const acknowledgeDuplicate = z
  .boolean()
  .optional()
  .describe('Staff have seen the other names that have this tax id, and mean to go on');

type Shape = Record<string, z.ZodType>;
type Optional<S extends Shape> = { [Field in keyof S]: z.ZodOptional<S[Field]> };
type Clearable<S extends Shape> = { [Field in keyof S]: z.ZodOptional<z.ZodNullable<S[Field]>> };

const mapShape = (shape: Shape, change: (field: z.ZodType) => z.ZodType): Shape =>
  Object.fromEntries(Object.entries(shape).map(([name, field]) => [name, change(field)]));

export const optional = <S extends Shape>(shape: S): Optional<S> =>
  mapShape(shape, (field) => field.optional()) as Optional<S>;

/** Fields of a PATCH: one that is left out stays as it is, and null clears it. */
export const clearable = <S extends Shape>(shape: S): Clearable<S> =>
  mapShape(shape, (field) => field.nullable().optional()) as Clearable<S>;

export const distinct = (items: readonly unknown[]): boolean =>
  new Set(items).size === items.length;

export const sanctionsReview = text(500)
  .optional()
  .describe("Why the SDN list's matches are somebody else. It needs `sanctions.review`.");
