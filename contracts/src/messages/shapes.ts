import { z } from 'zod';
import { Refusal } from './refusals.ts';

export const nothing = z.object({});

/** The input fields of a list. */
export const paging = {
  cursor: z.string().max(200).optional().describe('The `nextCursor` of the page before'),
  limit: z.coerce.number<number>().int().min(1).max(500).default(100),
};

export function page<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

/** Cuts a page from rows that were read with `limit + 1`, the extra one showing there are more. */
export function pageOf<Row>(
  rows: Row[],
  limit: number,
  cursorOf: (row: Row) => string | number | bigint,
): { items: Row[]; nextCursor: string | null } {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    items: rows.slice(0, limit),
    nextCursor: last === undefined ? null : String(cursorOf(last)),
  };
}

/** Checks a cursor against the form that its list gives out. */
export function readCursor<T>(form: z.ZodType<T>, cursor: string | undefined): T | undefined {
  if (cursor === undefined) return undefined;
  const read = form.safeParse(cursor);
  if (read.success) return read.data;
  throw new Refusal('invalid_request', 'cursor: must be a nextCursor that this list gave out.');
}

export const numberCursor = z
  .string()
  .regex(/^\d{1,9}$/)
  .transform(Number);

/** A file on its way in or out. It is streamed, so it can be read only once. */
export type Content = AsyncIterable<Uint8Array>;
export const content = z.custom<Content>();

export const download = z.object({
  fileName: z.string(),
  /** When it differs from the route's. */
  mediaType: z.string().optional(),
  content,
});
