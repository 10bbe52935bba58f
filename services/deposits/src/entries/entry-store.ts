import type { deposits } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';

type Row = Omit<deposits.Entry, 'legs' | 'reference' | 'reverses'> & {
  reference: string | null;
  reverses: string | null;
  legAmounts: string[];
  legLedgerAccounts: string[];
  legAccountIds: (string | null)[];
};

export function writeEntries(tx: Transaction, entries: readonly deposits.Entry[]): void {
  const rows = entries.map(({ legs, ...entry }): Row => ({
    ...entry,
    reference: entry.reference ?? null,
    reverses: entry.reverses ?? null,
    legAmounts: legs.map((leg) => String(leg.amount)),
    legLedgerAccounts: legs.map((leg) => leg.ledgerAccount),
    legAccountIds: legs.map((leg) => leg.accountId ?? null),
  }));
  tx.insert('entries', rows);
}

/** In the order of `ids`. */
export async function readEntries(tx: Transaction, ids: string[]): Promise<deposits.Entry[]> {
  const rows = await tx.query<Row>(sql`
    select id, business_date, effective_date, at, purpose, channel, actor, description, reference,
      reverses, leg_amounts, leg_ledger_accounts, leg_account_ids
    from entries where id = any (${ids}) order by array_position(${ids}::uuid[], id)`);
  if (rows.length !== ids.length) throw new Error('An entry that was asked for is missing.');
  return rows.map(({ legAmounts, legLedgerAccounts, legAccountIds, ...row }) => ({
    ...row,
    reference: row.reference ?? undefined,
    reverses: row.reverses ?? undefined,
    legs: legLedgerAccounts.map((ledgerAccount, at) => ({
      ledgerAccount,
      amount: BigInt(legAmounts[at] ?? 0),
      accountId: legAccountIds[at] ?? undefined,
    })),
  }));
}
