import { clearing, id as idShape, pageOf, readCursor } from '@estes/contracts';
import { handle, insertInto, sql, type Handler } from '@estes/infra';
import { contentOf, storeCopy } from '../copies/copy-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { readOutgoing, readOutgoingFiles, type StoredOutgoing } from './outgoing-store.ts';

const viewOf = ({ copyId, ...shown }: StoredOutgoing): clearing.OutgoingFile => shown;

export function outgoingHandlers(platform: ClearingPlatform): Handler[] {
  const { db } = platform;
  return [
    handle(clearing.storeOutgoingFile, async ({ content, ...file }, context) => {
      await storeCopy(platform, content, context, async (tx, copy) => {
        const insert = insertInto('outgoing_files', [{ ...file, ...copy }]);
        return (await tx.first(sql`${insert} on conflict do nothing returning id`)) !== undefined;
      });
      return viewOf(await db.read(context, (tx) => readOutgoing(tx, file.id)));
    }),

    handle(clearing.listOutgoingFiles, async ({ kind, cursor, limit }, context) => {
      const last = readCursor(idShape, cursor);
      const earlier = sql`(made_at, id) < (select made_at, id from outgoing_files where id = ${last})`;
      const where = sql`${kind ? sql`kind = ${kind}` : sql`true`} and ${last ? earlier : sql`true`}`;
      const files = await db.read(context, (tx) => readOutgoingFiles(tx, where, limit + 1));
      return pageOf(files.map(viewOf), limit, ({ id }) => id);
    }),

    handle(clearing.downloadOutgoingFile, async ({ id }, context) => {
      const file = await db.read(context, (tx) => readOutgoing(tx, id));
      return { fileName: file.name, content: contentOf(platform, file, context) };
    }),
  ];
}
