import { deposits, type Context } from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Work } from '@estes/infra';
import { digestEntries, locateEvents, markEntries } from './booked-entries.ts';
import { stateBooks } from './state-books.ts';

/** These read PostgreSQL alone: the proof must see what is stored, not what is cached. */
export function proofHandlers({ db }: Platform): Handler[] {
  function inSnapshot<T>(context: Context, work: Work<unknown, T>): Promise<T> {
    const whole: Work<unknown, T> = (tx) => {
      // The after-hours journal is empty by day. Those statistics must not choose a nested loop.
      tx.send(sql`set local enable_nestloop = off`);
      return work(tx);
    };
    return db.read(context, whole, 'snapshot');
  }

  return [
    handle(deposits.stateBooks, (_, context) => inSnapshot(context, stateBooks)),
    handle(deposits.digestEntries, (input, context) =>
      inSnapshot(context, (tx) => digestEntries(tx, input)),
    ),
    handle(deposits.markEntries, ({ prefixes }, context) =>
      inSnapshot(context, (tx) => markEntries(tx, prefixes)),
    ),
    handle(deposits.locateEvents, ({ entryIds }, context) =>
      inSnapshot(context, (tx) => locateEvents(tx, entryIds)),
    ),
  ];
}
