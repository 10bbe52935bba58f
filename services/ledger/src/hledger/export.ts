import { addDays, ledger, type Content, type Context } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { catchUp } from '../journal/catch-up.ts';
import { readEnds, readEntries, type Ends, type Place } from '../journal/journal-store.ts';
import { checkPeriod, type Period } from '../journal/period.ts';
import type { LedgerPlatform } from '../platform.ts';
import { readBalances, type Balance } from '../trial-balance/balances.ts';
import { HledgerWriter } from './format.ts';

const PAGE_ENTRIES = 1000;

/** The books at one moment. What is booked while the export runs lies beyond its ends. */
interface Moment {
  readonly balances: readonly Balance[];
  readonly ends: Ends;
}

export function exportHandler({ db, call }: LedgerPlatform): Handler {
  /** A transaction for each page, so that a slow reader holds no connection. */
  async function* write({ balances, ends }: Moment, period: Period, context: Context): Content {
    const writer = new HledgerWriter(balances);
    yield Buffer.from(writer.declarations());
    if (period.from) yield Buffer.from(writer.opening(addDays(period.from, -1), balances));

    let after: Place | undefined;
    do {
      const page = { after, limit: PAGE_ENTRIES };
      const entries = await db.read(context, (tx) => readEntries(tx, period, page));
      const due = entries.filter(({ source, position }) => position <= (ends[source] ?? 0));
      yield Buffer.from(due.map((entry) => writer.entry(entry)).join(''));
      after = entries[PAGE_ENTRIES - 1];
    } while (after);
  }

  return handle(ledger.exportJournal, async ({ from, through }, context) => {
    const period = { from, through };
    checkPeriod(period);
    await catchUp(call, context);
    const moment = await db.read(
      context,
      async (tx) => ({ ends: await readEnds(tx), balances: await readBalances(tx, period) }),
      'snapshot',
    );
    const fileName = `${context.creditUnionId}.journal`;
    return { fileName, content: write(moment, period, context) };
  });
}
