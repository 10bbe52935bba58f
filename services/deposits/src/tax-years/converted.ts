/** What an earlier system had counted when its accounts came to Estes. */
import type { Cents, deposits, PlainDate } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';

export interface ConvertedFigure {
  readonly accountId: string;
  readonly plan: deposits.TaxPlan | null;
  readonly year: number;
  readonly figure: deposits.TaxFigure;
  readonly amount: Cents;
}

/** An account may have each figure once a year. */
export function writeConvertedFigures(tx: Transaction, figures: readonly ConvertedFigure[]): void {
  tx.insert('converted_tax_figures', figures);
}

export function readConvertedFigures(
  tx: Transaction,
  accountIds: readonly string[],
): Promise<ConvertedFigure[]> {
  return tx.query(sql`
    select account_id, plan, year, figure, amount from converted_tax_figures
    where account_id = any (${accountIds}::uuid[])`);
}

export interface AccruedDividends {
  readonly accountId: string;
  readonly amount: Cents;
  /** The first day that the amount does not cover. */
  readonly asOf: PlainDate;
}

/** For shares. A certificate carries its own: see `convertedCertificate`. */
export function writeAccruedDividends(tx: Transaction, rows: readonly AccruedDividends[]): void {
  tx.insert('accrued_dividends', rows);
}

export function readAccruedDividends(
  tx: Transaction,
  accountId: string,
): Promise<AccruedDividends | undefined> {
  return tx.first(sql`
    select account_id, amount, as_of from accrued_dividends where account_id = ${accountId}`);
}
