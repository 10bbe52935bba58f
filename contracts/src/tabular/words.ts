import { z } from 'zod';
import { Unreadable, type Cell, type Form } from './cell.ts';

/** What UTF-8 looks like after it has been read as Windows-1252, or with letters lost. */
const GARBLED = /[ÃÂ][\u0080-\u00bf‰“”‘’šœž]|â€|\ufffd/;

export const madeIntoDate = (): Unreadable =>
  new Unreadable(
    'was made into a date by a spreadsheet; format the column as text and enter it again',
  );

function readWords({ type, text }: Cell): string | Unreadable {
  if (type === 'date') return madeIntoDate();
  if (!GARBLED.test(text)) return text;
  return new Unreadable('has letters garbled by a wrong encoding; export it again as UTF-8');
}

export const words = <S extends z.ZodType>(shape: S): Form<S> => ({ shape, read: readWords });

/** `Power of Attorney` is `power_of_attorney`. */
export function code<S extends z.ZodType>(shape: S): Form<S> {
  return { shape, read: ({ text }) => text.toLowerCase().replace(/[ -]+/g, '_') };
}

const letters = (text: string): string => text.toLowerCase().replace(/[ _.-]/g, '');

export function choice<S extends z.ZodEnum>(shape: S): Form<S> {
  const options = new Map(shape.options.map((option) => [letters(String(option)), option]));
  const none = new Unreadable(`must be one of: ${shape.options.join(', ')}`);
  return { shape, read: ({ text }) => options.get(letters(text)) ?? none };
}

function readYesOrNo({ text }: Cell): boolean | Unreadable {
  if (/^(y|yes|true|1)$/i.test(text)) return true;
  return /^(n|no|false|0)$/i.test(text) ? false : new Unreadable('must be yes or no');
}

export const yesOrNo: Form<z.ZodBoolean> = { shape: z.boolean(), read: readYesOrNo };
