import { pageOf, plainDate, readCursor, scheduling, type PlainDate } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import type { PrismaClient } from '../generated/client.ts';

export function closeLogHandler({ db }: Platform<PrismaClient>): Handler {
  return handle(scheduling.listCloses, async ({ cursor, limit }, context) => {
    const rows = await db.read(context, ({ models }) =>
      models.close.findMany({
        where: { date: { lt: readCursor(plainDate, cursor) } },
        include: { steps: { orderBy: { finishedAt: 'asc' } } },
        orderBy: { date: 'desc' },
        take: limit + 1,
      }),
    );
    const closes = rows.map((row) => {
      return { ...row, date: row.date as PlainDate, nextDate: row.nextDate as PlainDate };
    });
    return pageOf(closes, limit, ({ date }) => date);
  });
}
