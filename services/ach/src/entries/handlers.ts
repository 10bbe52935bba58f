import { ach, clearing, Refusal, type Context } from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import { entryAt, withEntries, type KeptEntry, type Place } from './entry-store.ts';
import { entryView } from './view.ts';

export type ReceivedEntry = KeptEntry & { readonly item: clearing.Item };

/** An entry, and what has become of it. */
export async function findEntry(
  { db, call, vault }: Platform,
  which: { id: string } | Place,
  context: Context,
): Promise<ReceivedEntry> {
  const item = await call(clearing.findItem, which, context);
  return db.read(context, async (tx) => {
    if (await tx.first(sql`select from files where id = ${item.fileId}`)) {
      return { item, ...(await entryAt(tx, vault, item)) };
    }
    throw new Refusal('item_not_found', `Item ${item.id} is not an ACH entry.`);
  });
}

export function entryHandlers(platform: Platform): Handler[] {
  const { db, vault } = platform;
  return [
    handle(ach.readEntries, async ({ fileId, positions }, context) => {
      const places = positions.map((position) => ({ fileId, position }));
      const kept = await db.read(context, (tx) => withEntries(tx, vault, places));
      return kept.map((each) => entryView(each));
    }),

    handle(ach.getEntry, async ({ id }, context) => {
      const found = await findEntry(platform, { id }, context);
      return { ...entryView(found, Infinity), memberAccount: found.item.accountNumber };
    }),
  ];
}
