import { clearing, id as idShape, pageOf, readCursor } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';
import { fileOf } from './file-store.ts';
import { reportOn, viewOf } from './report.ts';

export function fileHandlers({ db }: ClearingPlatform): Handler[] {
  return [
    handle(clearing.getFile, ({ id }, context) => db.read(context, (tx) => reportOn(tx, id))),

    handle(clearing.listFiles, async ({ status, kind, cursor, limit }, context) => {
      const where = { status, kind, id: { lt: readCursor(idShape, cursor) } };
      const files = await db.read(context, ({ models }) =>
        models.file.findMany({ where, orderBy: { id: 'desc' }, take: limit + 1 }),
      );
      return pageOf(files.map(fileOf).map(viewOf), limit, ({ id }) => id);
    }),
  ];
}
