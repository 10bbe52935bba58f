import { deposits, isRefusal, Refusal } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { hasUnbooked } from '../journal/journal-store.ts';
import type { DepositsPlatform } from '../platform.ts';
import { readDay, seizeDay, writeDay } from './day-store.ts';
import { changed, clockOf } from './day.ts';

export function dayHandlers({ db, now }: DepositsPlatform): Handler[] {
  return [
    handle(deposits.getBusinessDay, (_, context) => db.read(context, readDay)),

    handle(deposits.getToday, async (_, context) => {
      const day = await db.read(context, readDay);
      return { ...day, today: clockOf(day, now()).today, sandbox: day.sandbox };
    }),

    handle(deposits.changeDay, ({ change }, context) =>
      db.transact(
        context,
        async (tx) => {
          const day = await seizeDay(tx);
          const next = changed(day, change);
          if (isRefusal(next)) throw next;
          if (next === day) return day;
          if (next.date > day.date && (await hasUnbooked(tx, day.date))) {
            throw new Refusal('wrong_business_date', `${day.date} still has entries to book.`);
          }
          writeDay(tx, next);
          // No balance has changed, but Redis holds the day beside them.
          tx.emit(deposits.balancesChanged, { members: [], versions: [] });
          return next;
        },
        'posting',
      ),
    ),
  ];
}
