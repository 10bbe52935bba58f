import { clearing, numberCursor, pageOf, readCursor, Refusal, type Input } from '@estes/contracts';
import { handle, queueJobIn, type Handler } from '@estes/infra';
import { fileOf, lockFile, readFile, wrongStatus } from '../files/file-store.ts';
import { FORMATS } from '../formats.ts';
import { placeOf } from '../ids.ts';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';
import { addItems, readItem, readItems, replaceItems, viewOf } from './item-store.ts';

async function find(
  tx: ClearingTransaction,
  { id, fileId, position = 0 }: Input<typeof clearing.findItem>,
): Promise<clearing.Item> {
  const place = id ? placeOf(id) : { least: fileId, greatest: fileId, position };
  const where = { id: { gte: place.least, lte: place.greatest }, itemized: true };
  const file = place.least && (await tx.models.file.findFirst({ where }));
  if (!file) throw new Refusal('item_not_found', 'No file has that item.');
  return viewOf(await readItem(tx, file.id, place.position), fileOf(file));
}

export function itemHandlers(platform: ClearingPlatform): Handler[] {
  const { db } = platform;
  return [
    handle(clearing.addItems, ({ fileId, items }, context) =>
      db.transact(context, async (tx) => {
        // They leave with the lock, so the sender reads on while they are written. A refusal undoes it.
        const locking = lockFile(tx, fileId);
        addItems(tx, fileId, items);
        const file = await locking;
        if (file.status !== 'uploaded') throw wrongStatus(file, 'It can take no more items.');
        return {};
      }),
    ),

    handle(clearing.reviseItems, ({ fileId, items }, context) =>
      db.transact(context, async (tx) => {
        const file = await lockFile(tx, fileId);
        if (!file.itemized || file.withdrawn) throw wrongStatus(file, 'It has no items waiting.');
        const replaced = new Set(await replaceItems(tx, fileId, items));
        if (file.status === 'posted' && replaced.size > 0) {
          await queueJobIn(tx, clearing.postFile, { id: fileId }, context);
        }
        const positions = items.map(({ position }) => position);
        return { unchanged: positions.filter((position) => !replaced.has(position)) };
      }),
    ),

    handle(clearing.findItem, (place, context) => db.read(context, (tx) => find(tx, place))),

    handle(clearing.listItems, async ({ id: fileId, outcome, cursor, limit }, context) => {
      const after = readCursor(numberCursor, cursor) ?? 0;
      const { file, rows } = await db.read(context, async (tx) => {
        const file = await readFile(tx, fileId);
        const wanted = { after, outcomes: outcome && [outcome], limit: limit + 1 };
        return { file, rows: file.itemized ? await readItems(tx, file, wanted) : [] };
      });

      const { items, nextCursor } = pageOf(rows, limit, (row) => row.position);
      const places = { fileId, positions: items.map((row) => row.position) };
      const asSent = await FORMATS[file.kind].particulars?.(platform, places, context);
      return {
        items: items.map((row, at) => ({ ...viewOf(row, file), ...asSent?.[at] })),
        nextCursor,
      };
    }),
  ];
}
