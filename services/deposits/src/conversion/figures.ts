/** Accruals and tax figures. They move no money, so they do not pass the gate. */
import {
  addDays,
  conversion,
  dateParts,
  isRefusal,
  type AccountNumber,
  type Context,
} from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { findAccount, type Account } from '../accounts/account.ts';
import type { Day } from '../day/day.ts';
import {
  readConvertedFigures,
  writeAccruedDividends,
  writeConvertedFigures,
  type AccruedDividends,
  type ConvertedFigure,
} from '../tax-years/converted.ts';
import type { Conversion } from './rows.ts';

/** Decides each row, notes its faults, and gives a function that writes the rest. */
type Recorder<Row> = (
  tx: Transaction,
  rows: readonly (Row & { readonly found: Account })[],
  given: { day: Day; faults: conversion.Finding[] },
) => Promise<() => void>;

const ONCE = 'has been given already for this account';
const OF_ANY_ACCOUNT = ['dividends', 'bond_interest', 'backup_withholding', 'penalties'];

export const accruals: Recorder<conversion.Row<typeof conversion.accruals>> = async (
  tx,
  rows,
  { day, faults },
) => {
  const earlier = await tx.query<{ accountId: string }>(sql`
    select account_id from accrued_dividends where account_id = any (${rows.map(({ found }) => found.id)})`);
  const given = new Set(earlier.map(({ accountId }) => accountId));
  const sound: AccruedDividends[] = [];
  for (const { line, found, amount, through } of rows) {
    const asOf = through ? addDays(through, 1) : day.postingDate;
    if (found.kind === 'certificate') {
      const message = 'is a certificate, whose accrued interest is imported with it';
      faults.push({ line, field: 'accountNumber', message });
    } else if (asOf > day.postingDate) {
      const message = `must be before the business date, ${day.postingDate}`;
      faults.push({ line, field: 'through', message });
    } else if (given.has(found.id)) faults.push({ line, field: 'amount', message: ONCE });
    else sound.push({ accountId: found.id, amount, asOf });
    given.add(found.id);
  }
  return () => writeAccruedDividends(tx, sound);
};

export const taxFigures: Recorder<conversion.Row<typeof conversion.taxFigures>> = async (
  tx,
  rows,
  { day, faults },
) => {
  const keyOf = ({ accountId, year, figure }: ConvertedFigure): string =>
    `${accountId} ${year} ${figure}`;
  const earlier = await readConvertedFigures(
    tx,
    rows.map(({ found }) => found.id),
  );
  const given = new Set(earlier.map(keyOf));
  const { year: thisYear } = dateParts(day.postingDate);
  const sound: ConvertedFigure[] = [];
  for (const { line, found, year, figure, amount } of rows) {
    const converted = { accountId: found.id, plan: found.plan, year, figure, amount };
    if (year > thisYear || year < thisYear - 2) {
      faults.push({ line, field: 'year', message: `must be from ${thisYear - 2} to ${thisYear}` });
    } else if (!found.plan && !OF_ANY_ACCOUNT.includes(figure)) {
      faults.push({ line, field: 'figure', message: 'is only for an IRA or an HSA' });
    } else if (given.has(keyOf(converted))) {
      faults.push({ line, field: 'figure', message: `${ONCE} and year` });
    } else sound.push(converted);
    given.add(keyOf(converted));
  }
  return () => writeConvertedFigures(tx, sound);
};

export async function recordRows<Row extends { line: number; account: AccountNumber }>(
  { platform: { db, once }, live }: Conversion,
  { mode, rows }: conversion.Batch<Row>,
  context: Context,
  recorder: Recorder<Row>,
): Promise<conversion.BatchOutcome> {
  const reading = await live.confirmed(
    context,
    rows.map(({ account }) => account.member),
  );
  async function record(tx: Transaction): Promise<conversion.BatchOutcome> {
    const faults: conversion.Finding[] = [];
    const located = rows.flatMap((row) => {
      const found = findAccount(reading, row.account);
      if (!isRefusal(found)) return [{ ...row, found }];
      faults.push({
        line: row.line,
        field: 'accountNumber',
        message: conversion.asCause(found.message),
      });
      return [];
    });
    const write = await recorder(tx, located, { day: reading.day, faults });
    if (mode === 'load') write();
    return { faults, warnings: [], placed: [] };
  }
  return mode === 'check'
    ? db.read(context, record)
    : once(conversion.batchOutcome, context, record);
}
