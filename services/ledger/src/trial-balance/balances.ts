import type { Cents, ledger } from '@estes/contracts';
import { sql } from '@estes/infra';
import { readChart } from '../chart/chart.ts';
import { firstDateOf, lastDateOf, type Period } from '../journal/period.ts';
import type { LedgerTransaction } from '../platform.ts';

interface Movement {
  readonly opening: Cents;
  readonly debits: Cents;
  readonly credits: Cents;
}

export type Balance = ledger.Account & Movement & { readonly closing: Cents };

const UNUSED: Movement = { opening: 0n, debits: 0n, credits: 0n };

/** Every account of the chart over a period, with debit balances positive. */
export async function readBalances(tx: LedgerTransaction, period: Period): Promise<Balance[]> {
  const early = sql`business_date < ${firstDateOf(period)}`;
  const sums = await tx.query<Movement & { account: string }>(sql`
    select account, coalesce(sum(debits - credits) filter (where ${early}), 0)::bigint as opening,
      coalesce(sum(debits) filter (where not ${early}), 0)::bigint as debits,
      coalesce(sum(credits) filter (where not ${early}), 0)::bigint as credits
    from daily_totals where business_date <= ${lastDateOf(period)} group by account`);
  const movements = new Map(sums.map((sum) => [sum.account, sum]));
  return (await readChart(tx)).map((account) => {
    const { opening, debits, credits } = movements.get(account.number) ?? UNUSED;
    return { ...account, opening, debits, credits, closing: opening + debits - credits };
  });
}
