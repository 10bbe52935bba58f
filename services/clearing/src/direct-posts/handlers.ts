import { clearing, id as idShape, numberCursor, pageOf, readCursor } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';
import { readBatch, withTotals, type Batch } from './batch-store.ts';
import { editingHandlers, viewOf } from './editing.ts';
import { postCodeHandlers } from './header.ts';
import { importHandler } from './import.ts';
import type { Line } from './lines.ts';

const LAST_ID = 'ffffffff-ffff-ffff-ffff-ffffffffffff';
/** Beyond the number of any line, so that one number gives a line's place in either order. */
const AFTER_ERRORS = 100_000_000;

export function directPostHandlers(platform: ClearingPlatform): Handler[] {
  const { db } = platform;
  return [
    importHandler(platform),
    ...editingHandlers(platform),
    ...postCodeHandlers(platform),

    handle(clearing.getDirectPost, ({ id }, context) =>
      db.read(context, async (tx) => withTotals(tx, await readBatch(tx, id))),
    ),

    handle(clearing.listDirectPosts, ({ status, cursor, limit }, context) =>
      db.read(context, async (tx) => {
        const batches = await tx.query<Batch>(sql`
          select * from direct_posts where id < ${readCursor(idShape, cursor) ?? LAST_ID}
            and ${status ? sql`status = ${status}` : sql`true`}
          order by id desc limit ${limit + 1}`);
        const { items, nextCursor } = pageOf(batches, limit, ({ id }) => id);
        return { items: await Promise.all(items.map((each) => withTotals(tx, each))), nextCursor };
      }),
    ),

    handle(clearing.listDirectPostLines, ({ id, order, cursor, limit }, context) =>
      db.read(context, async (tx) => {
        await readBatch(tx, id);
        const rest = order === 'errors_first' ? AFTER_ERRORS : 0;
        const lines = await tx.query<Line & { place: number }>(sql`
          select * from (
            select *, line + case when error is null or suspended then ${rest}::integer else 0 end as place
            from direct_post_lines where batch_id = ${id}) placed
          where place > ${readCursor(numberCursor, cursor) ?? 0} order by place limit ${limit + 1}`);
        const { items, nextCursor } = pageOf(lines, limit, ({ place }) => place);
        return { items: items.map(viewOf), nextCursor };
      }),
    ),
  ];
}
