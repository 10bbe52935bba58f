import { compliance, pageOf } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { idAfter, idBefore } from '../paging.ts';
import { readLines, readScans, requireScan, viewOf } from './scan-store.ts';

export function scanHandlers({ db }: Platform): Handler[] {
  return [
    handle(compliance.listScans, async ({ cursor, limit }, context) => {
      const scans = await db.read(context, (tx) => readScans(tx, idBefore(cursor), limit + 1));
      return pageOf(scans.map(viewOf), limit, ({ id }) => id);
    }),

    handle(compliance.listScanLines, ({ id, cursor, limit }, context) =>
      db.read(context, async (tx) => {
        await requireScan(tx, id);
        const lines = await readLines(tx, { scanId: id, after: idAfter(cursor), limit: limit + 1 });
        return pageOf(lines, limit, ({ partyId }) => partyId);
      }),
    ),
  ];
}
