import type { AccountNumber } from '@estes/contracts';
import { rowsOf, sql, type Sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import { nextDueOf } from '../state/standing.ts';
import { state } from '../state/state.ts';
import { DETAILS, file, statusOf, type Loan } from './loan.ts';

type Row = Omit<Loan, 'state' | 'details' | 'file'> & Record<'state' | 'details' | 'file', object>;

export const numbered = ({ member, suffix }: AccountNumber): Sql =>
  sql`member = ${member} and suffix = ${suffix} and status <> 'purged'`;

export const withIds = (ids: readonly string[]): Sql => sql`id = any (${[...new Set(ids)]})`;

/** In order of id, so that two who lock them cannot deadlock. */
export async function readLoans(
  tx: Transaction,
  where: Sql,
  { lock = false, limit }: { lock?: boolean; limit?: number } = {},
): Promise<Loan[]> {
  const rows = await tx.query<Row>(sql`
    select id, member, suffix, product, control_account, accrued, serviced_on, last_step,
      last_posting, state, details, file
    from loans where ${where} order by id
    ${limit ? sql`limit ${limit}` : sql``} ${lock ? sql`for no key update` : sql``}`);
  return rows.map((row) => ({
    ...row,
    state: state.parse(row.state),
    details: DETAILS.read(row.details),
    file: file.parse(row.file),
  }));
}

const rowOf = (loan: Loan): object => ({
  ...loan,
  status: statusOf(loan),
  principal: loan.state.principal,
  nextDueOn: nextDueOf(loan.state),
  state: z.encode(state, loan.state),
  details: DETAILS.write(loan.details),
  file: z.encode(file, loan.file),
});

export function insertLoans(tx: Transaction, loans: readonly Loan[]): void {
  tx.insert('loans', loans.map(rowOf));
}

export function updateLoans(tx: Transaction, loans: readonly Loan[]): void {
  if (loans.length === 0) return;
  tx.send(sql`
    update loans set (status, principal, next_due_on, accrued, serviced_on, last_step, last_posting,
        state, details, file) =
      (now.status, now.principal, now.next_due_on, now.accrued, now.serviced_on, now.last_step,
        now.last_posting, now.state, now.details, now.file)
    from ${rowsOf('loans', loans.map(rowOf))} now
    where loans.id = now.id and loans.id = any (${loans.map(({ id }) => id)})`);
}

/** For the most of a night's loans, of which nothing else has changed. */
export function updateAccruals(tx: Transaction, loans: readonly Loan[]): void {
  if (loans.length === 0) return;
  const rows = loans.map(({ id, accrued, servicedOn }) => ({ id, accrued, servicedOn }));
  tx.send(sql`
    update loans set accrued = now.accrued, serviced_on = now.serviced_on
    from ${rowsOf('loans', rows)} now
    where loans.id = now.id and loans.id = any (${loans.map(({ id }) => id)})`);
}
