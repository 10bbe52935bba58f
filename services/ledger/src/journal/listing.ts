import { ledger, pageOf, plainDate, readCursor, serviceName } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { z } from 'zod';
import type { LedgerPlatform } from '../platform.ts';
import { catchUp } from './catch-up.ts';
import { readEntries, type Place } from './journal-store.ts';
import { checkPeriod } from './period.ts';

const cursorOf = ({ businessDate, source, position }: Place): string =>
  `${businessDate}.${source}.${position}`;

const cursorForm = z
  .string()
  .transform((text) => text.split('.'))
  .pipe(z.tuple([plainDate, serviceName, z.string().regex(/^\d{1,15}$/)]))
  .transform(([businessDate, source, at]): Place => ({ businessDate, source, position: +at }));

export function listingHandler({ db, call }: LedgerPlatform): Handler {
  return handle(ledger.listEntries, async ({ cursor, limit, ...period }, context) => {
    checkPeriod(period);
    const after = readCursor(cursorForm, cursor);
    await catchUp(call, context);
    const entries = await db.read(context, (tx) =>
      readEntries(tx, period, { after, limit: limit + 1 }),
    );
    return pageOf(entries, limit, cursorOf);
  });
}
