import { dateParts, deposits, isRefusal, type AccountNumber, type Context } from '@estes/contracts';
import { findAccount, ownerOf } from '../accounts/account.ts';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { DepositsPlatform } from '../platform.ts';
import { readTaxYears } from './tax-year-store.ts';

/** It has earned this year, or its plan has amounts for this year or last. */
export async function isNeededForTaxForms(
  { db, live }: Pick<DepositsPlatform, 'db'> & { live: LiveBalances },
  number: AccountNumber,
  context: Context,
): Promise<boolean> {
  const reading = await live.confirmed(context, [number.member]);
  const account = findAccount(reading, number);
  // The gate answers for an account that is not there, since this may be a repeat of its purge.
  if (isRefusal(account)) return false;
  const { year } = dateParts(reading.day.postingDate);
  const { accounts } = ownerOf(account, reading);
  const years = await db.read(context, (tx) => readTaxYears(tx, accounts, year - 1));
  const has = (figure: deposits.TaxFigure, when: number): boolean =>
    years.total(account.id, when, figure) !== 0n;
  return deposits.taxFigure.options.some(
    (figure) => has(figure, year) || (account.plan !== null && has(figure, year - 1)),
  );
}
