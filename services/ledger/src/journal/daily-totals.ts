import type { Cents, deposits, PlainDate } from '@estes/contracts';

export interface DailyTotal {
  readonly businessDate: PlainDate;
  readonly account: string;
  debits: Cents;
  credits: Cents;
}

/** A thousand entries come to a handful of totals, so no settlement account is a hot row. */
export function sumByDay(
  entries: readonly Pick<deposits.Entry, 'businessDate' | 'legs'>[],
): DailyTotal[] {
  const totals = new Map<string, DailyTotal>();
  for (const { businessDate, legs } of entries) {
    for (const { ledgerAccount: account, amount } of legs) {
      const key = businessDate + account;
      let total = totals.get(key);
      if (!total) totals.set(key, (total = { businessDate, account, debits: 0n, credits: 0n }));
      if (amount > 0n) total.debits += amount;
      else total.credits -= amount;
    }
  }
  return [...totals.values()];
}
