import { clearing, numberCursor, pageOf, readCursor, type Output } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { SUMS } from '../items/item-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { readRuns } from './run-store.ts';

type Group = Output<typeof clearing.getWarehouse>['items'][number];

const BEYOND_RUNS = 2 ** 31 - 1;

export function runHandlers({ db }: ClearingPlatform): Handler[] {
  return [
    handle(clearing.listRuns, async ({ cursor, limit }, context) => {
      const before = readCursor(numberCursor, cursor) ?? BEYOND_RUNS;
      const runs = await db.read(context, (tx) => readRuns(tx, before, limit + 1));
      return pageOf(runs, limit, ({ number }) => number);
    }),

    handle(clearing.getWarehouse, async ({ kind }, context) => {
      const groups = sql`
        select settlement_date, kind, outcome, ${SUMS}, array_agg(distinct file_id) as file_ids
        from (select id, kind from files where waiting + held > 0 and not withdrawn
          ${kind ? sql`and kind = ${kind}` : sql``}) file,
        lateral (select * from items
          where file_id = file.id and outcome in ('waiting', 'held') offset 0) item
        group by 1, 2, 3 order by 1, 2, 3 desc`;
      return { items: await db.read(context, (tx) => tx.query<Group>(groups)), nextCursor: null };
    }),
  ];
}
