import { deposits, type Context } from '@estes/contracts';
import { handle, newId, type Handler, type Platform } from '@estes/infra';
import type { LiveBalances } from '../balances/live-balances.ts';
import { lockMemberships } from '../balances/membership-store.ts';
import { seizeDay, shareDay, writeDay } from '../day/day-store.ts';
import { isClosing } from '../day/day.ts';
import { readEntries } from '../entries/entry-store.ts';
import { save } from '../gate/save.ts';
import { Worksheet } from '../gate/worksheet.ts';
import { takeFromJournal } from './journal-store.ts';

/** Live commands for these members wait while a chunk is booked, so it is kept small. */
const CHUNK_LINES = 500;

export function replayHandler({ db, now }: Platform, live: LiveBalances): Handler {
  /** With `last`, no posting can add to the journal, so a short chunk proves that it is empty. */
  async function bookChunk(context: Context, { last }: { last: boolean }) {
    const { changed, day, ...chunk } = await db.transact(
      context,
      async (tx) => {
        tx.lock('replay');
        const day = await (last ? seizeDay(tx) : shareDay(tx));
        const replaying = day.mode === 'replaying';
        if (!replaying && !isClosing(day)) {
          return { booked: 0, drained: true, replaying, day, changed: [] };
        }
        const lines = await takeFromJournal(tx, { through: day.date, limit: CHUNK_LINES });
        const members = [...new Set(lines.flatMap(({ member }) => member ?? []))];
        const [{ memberships }, entries] = await Promise.all([
          live.resolve(tx, members, lockMemberships(tx, members)),
          readEntries(tx, [...new Set(lines.map(({ entryId }) => entryId))]),
        ]);
        const sheet = new Worksheet({ day, realNow: now(), newId, memberships });
        for (const entry of entries) sheet.replay(entry);

        const drained = lines.length < CHUNK_LINES;
        if (last && drained && replaying) writeDay(tx, { ...day, mode: 'online' });
        return { booked: entries.length, drained, replaying, day, changed: save(tx, sheet) };
      },
      'posting',
    );
    await live.publish(context.creditUnionId, changed, day);
    return chunk;
  }

  return handle(deposits.bookJournal, async (_, context) => {
    const { booked, drained, replaying } = await bookChunk(context, { last: false });
    if (!drained || !replaying) return { booked, finished: drained };
    const last = await bookChunk(context, { last: true });
    return { booked: booked + last.booked, finished: last.drained };
  });
}
