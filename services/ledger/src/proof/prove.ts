import { bureau, deposits, ledger } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { headOfDeposits, reach } from '../journal/catch-up.ts';
import type { LedgerPlatform } from '../platform.ts';
import { compareBooks, controlsOf, parkedEvent, reconcilingItemsOf } from './compare-books.ts';
import { cashOf, compareCash, sumCash } from './compare-cash.ts';
import { readFigures } from './journal-figures.ts';
import { searchEntries } from './search-entries.ts';

/** Bounded by kind, so that a flood of one cannot hide another. */
function bounded(differences: readonly ledger.Difference[]): ledger.Difference[] {
  const counts = new Map<string, number>();
  return differences.filter(({ kind }) => {
    const count = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, count);
    return count <= ledger.MAX_DIFFERENCES_OF_A_KIND;
  });
}

/**
 * `deposits` states its books at a position, and the journal is summed to exactly that position.
 * So nothing has to stand still.
 */
export function proofHandler(platform: LedgerPlatform): Handler {
  const { db, call } = platform;
  return handle(ledger.prove, async (_, context) => {
    const books = await call(deposits.stateBooks, {}, context);
    const { position, businessDate } = books;
    await reach(call, context, position);
    const [figures, postedCash] = await db.read(
      context,
      (tx) => Promise.all([readFigures(tx, position), sumCash(tx, position)]),
      'snapshot',
    );
    const cash = cashOf(books, postedCash);
    const [head, parked] = await Promise.all([
      headOfDeposits(call, context),
      call(bureau.listParkedEvents, {}, context),
    ]);

    const differences = bounded([
      ...(books.digest === figures.digest ? [] : await searchEntries(platform, context)),
      ...parked.items.map(parkedEvent),
      ...compareBooks(books, figures, head),
      ...compareCash(cash),
    ]);
    return {
      balanced: differences.length === 0,
      ...{ businessDate, position, entries: figures.entries, cash, differences },
      controls: controlsOf(books, figures),
      reconcilingItems: reconcilingItemsOf(books),
    };
  });
}
