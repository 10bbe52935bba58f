import { clearing, numberCursor, pageOf, readCursor } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { lockFile, readFile, wrongStatus, type ReceivedFile } from '../files/file-store.ts';
import { FORMATS } from '../formats.ts';
import type { Item } from '../generated/client.ts';
import type { ClearingPlatform } from '../platform.ts';
import { accountOf, addItems, shownOutcome } from './item-store.ts';

function viewOf(row: Item, file: ReceivedFile): clearing.Item {
  const { creditUnionId, fileId, member, suffix, sent, originatorId, ...shown } = row;
  const outcome = shownOutcome(row.outcome as clearing.ItemOutcome, file);
  return { ...shown, outcome, accountNumber: accountOf(row) ?? null } as clearing.Item;
}

export function itemHandlers({ db, call }: ClearingPlatform): Handler[] {
  return [
    handle(clearing.addItems, ({ fileId, items }, context) =>
      db.transact(context, async (tx) => {
        const file = await lockFile(tx, fileId);
        if (file.status !== 'uploaded') throw wrongStatus(file, 'It can take no more items.');
        addItems(tx, fileId, items);
        return {};
      }),
    ),

    handle(clearing.listItems, async ({ id: fileId, outcome, cursor, limit }, context) => {
      const position = { gt: readCursor(numberCursor, cursor) ?? 0 };
      const stored = outcome === 'withdrawn' ? 'waiting' : outcome;
      const { file, rows } = await db.read(context, async (tx) => {
        const file = await readFile(tx, fileId);
        const canMatch = file.itemized && (!stored || shownOutcome(stored, file) === outcome);
        if (!canMatch) return { file, rows: [] };
        const rows = await tx.models.item.findMany({
          where: { fileId, position, outcome: stored },
          orderBy: { position: 'asc' },
          take: limit + 1,
        });
        return { file, rows };
      });

      const { items, nextCursor } = pageOf(rows, limit, (row) => row.position);
      const positions = items.map((row) => row.position);
      const asSent = await FORMATS[file.kind].particulars(call, { fileId, positions }, context);
      return {
        items: items.map((row, at) => ({ ...viewOf(row, file), ...asSent[at] })),
        nextCursor,
      };
    }),
  ];
}
