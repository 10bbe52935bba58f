import { deposits } from '@estes/contracts';
import { audit, handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { z } from 'zod';
import type { LiveBalances } from '../balances/live-balances.ts';
import { readDay, seizeDay } from '../day/day-store.ts';
import { changedSettings, settingsOf } from './settings.ts';

export function settingsHandlers({ db }: Platform, live: LiveBalances): Handler[] {
  return [
    handle(deposits.getSettings, async (_, context) => settingsOf(await db.read(context, readDay))),

    // They are in the day's row, so that no group of postings straddles a change.
    handle(deposits.updateSettings, async (changes, context) => {
      const change = async (tx: Transaction) => {
        const present = settingsOf(await seizeDay(tx));
        const before = z.encode(deposits.settings, present);
        const after = z.encode(deposits.settings, changedSettings(present, changes));
        tx.send(sql`
          update business_days set settings = ${JSON.stringify(after)}, version = version + 1`);
        audit(tx, context, { record: 'share_settings', recordId: tx.creditUnionId, before, after });
        tx.emit(deposits.balancesChanged, { members: [], versions: [] });
        return readDay(tx);
      };
      const day = await db.transact(context, change, 'posting');
      await live.publish(context.creditUnionId, [], day);
      return settingsOf(day);
    }),
  ];
}
