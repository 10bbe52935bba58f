import type { deposits, ledger, ServiceName } from '@estes/contracts';
import { insertInto, sql, type Delivered, type Transaction } from '@estes/infra';
import type { DailyTotal } from './daily-totals.ts';
import { firstDateOf, lastDateOf, type Period } from './period.ts';

/** Where an entry stands in the journal's order. */
export type Place = Pick<ledger.JournalEntry, 'businessDate' | 'source' | 'position'>;

/** Each source's latest position in the journal. */
export type Ends = Partial<Record<ServiceName, number>>;

type Row = Omit<ledger.JournalEntry, 'legs' | 'position'> & {
  position: bigint;
  legAccounts: string[];
  legAmounts: string[];
};

export function appendEntries(
  tx: Transaction,
  source: ServiceName,
  events: readonly Delivered<deposits.Entry>[],
): void {
  const rows = events.map(
    ({ position, data: { legs, partOf, tellerNumber, approver, fileId, batch, ...entry } }) => ({
      source,
      position,
      legAccounts: legs.map((leg) => leg.ledgerAccount),
      legAmounts: legs.map((leg) => String(leg.amount)),
      ...entry,
    }),
  );
  tx.insert('journal', rows);
  tx.send(sql`
    insert into sources as s (source, position) values (${source}, ${events.at(-1)?.position ?? 0})
    on conflict (credit_union_id, source)
    do update set position = greatest(s.position, excluded.position)`);
}

export function addToTotals(tx: Transaction, totals: readonly DailyTotal[]): void {
  tx.send(sql`${insertInto('daily_totals', totals)}
    on conflict (credit_union_id, business_date, account) do update set
      debits = daily_totals.debits + excluded.debits,
      credits = daily_totals.credits + excluded.credits`);
}

export async function readEnds(tx: Transaction): Promise<Ends> {
  const rows = await tx.query<{ source: ServiceName; position: bigint }>(
    sql`select source, position from sources`,
  );
  return Object.fromEntries(rows.map(({ source, position }) => [source, Number(position)]));
}

export async function readEntries(
  tx: Transaction,
  period: Period,
  { after, limit }: { after: Place | undefined; limit: number },
): Promise<ledger.JournalEntry[]> {
  // One lower bound, so that a late page does not begin by passing over the early ones.
  const start =
    after && after.businessDate >= (period.from ?? '')
      ? sql`(${after.businessDate}::date, ${after.source}, ${after.position})`
      : sql`(${firstDateOf(period)}, '', 0)`;
  const rows = await tx.query<Row>(sql`
    select id, source, position, business_date, effective_date, at, purpose, channel, actor,
      description, reference, reverses, branch, leg_accounts, leg_amounts
    from journal
    where (business_date, source, position) > ${start} and business_date <= ${lastDateOf(period)}
    order by business_date, source, position limit ${limit}`);
  return rows.map(({ position, legAccounts, legAmounts, ...entry }) => ({
    position: Number(position),
    legs: legAccounts.map((ledgerAccount, at) => {
      return { ledgerAccount, amount: BigInt(legAmounts[at] ?? 0) };
    }),
    ...entry,
  }));
}
