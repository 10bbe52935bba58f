import { bureau, deposits, ledger, loans } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { headOf, reach } from '../journal/catch-up.ts';
import type { LedgerPlatform } from '../platform.ts';
import { compareBooks, controlsOf, parkedEvent, reconcilingItemsOf } from './compare-books.ts';
import { cashOf, compareCash, sumCash } from './compare-cash.ts';
import { compareLoans, inFlightOf, loanControlsOf } from './compare-loans.ts';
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
 * `deposits` and `loans` each state their books at a position, and the journal is summed to exactly
 * those positions. So nothing has to stand still.
 */
export function proofHandler(platform: LedgerPlatform): Handler {
  const { db, call } = platform;
  return handle(ledger.prove, async (_, context) => {
    const books = await call(deposits.stateBooks, {}, context);
    const { position, businessDate } = books;
    const lent = await call(loans.stateBooks, { depositsPosition: position }, context);
    await Promise.all([
      reach(call, context, position),
      reach(call, context, lent.position, 'loans'),
    ]);
    const [figures, postedCash] = await db.read(
      context,
      (tx) => Promise.all([readFigures(tx, position, lent.position), sumCash(tx, position)]),
      'snapshot',
    );
    const cash = cashOf(books, postedCash);
    const [head, parked] = await Promise.all([
      headOf(call, context, 'deposits'),
      call(bureau.listParkedEvents, {}, context),
    ]);

    const differences = bounded([
      ...(books.digest === figures.digest ? [] : await searchEntries(platform, context)),
      ...parked.items.map(parkedEvent),
      ...compareBooks(books, figures, head),
      ...compareLoans(lent, books, figures),
      ...compareCash(cash),
    ]);
    return {
      balanced: differences.length === 0,
      ...{ businessDate, position, entries: figures.entries, cash, differences },
      controls: [...loanControlsOf(lent, figures), ...controlsOf(books, figures)],
      reconcilingItems: [...reconcilingItemsOf(books), ...inFlightOf(lent, books)],
    };
  });
}
