import { deposits, loans, type ServiceName } from '@estes/contracts';
import { onMany, sql, type Consumer, type Delivered, type Transaction } from '@estes/infra';
import type { PrismaClient } from '../generated/client.ts';
import { sumByDay } from './daily-totals.ts';
import { addToTotals, appendEntries } from './journal-store.ts';

async function checkChart(tx: Transaction, numbers: readonly string[]): Promise<void> {
  const stranger = await tx.first<{ number: string }>(sql`
    select unnest(${numbers}::text[]) as number except select number from accounts`);
  // The inbox narrows a failure down to its event, and parks that one with this reason.
  if (stranger) throw new Error(`Ledger account ${stranger.number} is not in the chart.`);
}

async function record(
  tx: Transaction,
  source: ServiceName,
  events: readonly Delivered<deposits.Entry>[],
): Promise<void> {
  const totals = sumByDay(events.map(({ data }) => data));
  await checkChart(
    tx,
    totals.map(({ account }) => account),
  );
  appendEntries(tx, source, events);
  addToTotals(tx, totals);
}

/** Keeps the journal from the entries that other services book. */
export const bookkeeper: Consumer<PrismaClient> = {
  name: 'journal',
  reactions: [
    onMany(deposits.entryBooked, (tx, events) => record(tx, 'deposits', events)),
    onMany(loans.entryBooked, (tx, events) => record(tx, 'loans', events)),
  ],
};
