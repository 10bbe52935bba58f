import { clearing, id as idShape, pageOf, readCursor } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';
import type { ReceivedFile } from './file-store.ts';
import { reportOn, viewOf } from './report.ts';

export function fileHandlers({ db }: ClearingPlatform): Handler[] {
  return [
    handle(clearing.getFile, ({ id }, context) => db.read(context, (tx) => reportOn(tx, id))),

    handle(clearing.listFiles, ({ status, cursor, limit }, context) =>
      db.read(context, async ({ models }) => {
        const files = (await models.file.findMany({
          where: { status, id: { lt: readCursor(idShape, cursor) } },
          orderBy: { id: 'desc' },
          take: limit + 1,
        })) as ReceivedFile[];
        const live = files.filter(({ itemized, withdrawn }) => itemized && !withdrawn);
        const counts = await models.item.groupBy({
          by: ['fileId'],
          where: { fileId: { in: live.map(({ id }) => id) }, outcome: 'waiting' },
          _count: true,
        });
        const waiting = new Map(counts.map(({ fileId, _count }) => [fileId, _count]));
        const views = files.map((file) => viewOf(file, waiting.get(file.id) ?? 0));
        return pageOf(views, limit, ({ id }) => id);
      }),
    ),
  ];
}
