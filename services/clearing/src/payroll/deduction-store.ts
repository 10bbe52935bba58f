import { clearing, Refusal, type AccountNumber } from '@estes/contracts';
import { sql, type Sql, type Transaction, type Vault } from '@estes/infra';
import { z } from 'zod';
import { Setups } from '../senders/setups.ts';

export const companies = new Setups('payroll_company', clearing.payrollCompany);

export const noSuchCompany = (company: number | string): Refusal =>
  new Refusal('sender_not_found', `There is no payroll company ${company}. Add it first.`);

export interface Deduction extends clearing.PayrollDeduction {
  readonly employeeDigest: string;
}

interface Row extends AccountNumber, Pick<Deduction, 'id' | 'company' | 'employeeDigest'> {
  readonly shownNumber: string;
  readonly splits: unknown;
}

const splitsShape = z.array(clearing.payrollSplit);

export function employeeDigest(
  vault: Vault,
  employer: { creditUnionId: string; company: number },
  employeeNumber: string,
): string {
  const key = clearing.employeeKey(employeeNumber);
  return vault.digestId('employee number', employer.creditUnionId, String(employer.company), key);
}

export async function readDeductions(tx: Transaction, statement: Sql): Promise<Deduction[]> {
  const rows = await tx.query<Row>(statement);
  return rows.map(({ id, company, employeeDigest, shownNumber, member, suffix, splits }) => ({
    ...{ id, company, employeeDigest, employeeNumber: shownNumber },
    ...{ accountNumber: { member, suffix }, splits: splitsShape.parse(splits) },
  }));
}

export async function deductionsOf(
  tx: Transaction,
  digests: readonly string[],
): Promise<Map<string, Deduction>> {
  const select = sql`
    select found.* from unnest(${[...new Set(digests)]}::uuid[]) as wanted cross join lateral (
      select * from payroll_deductions where employee_digest = wanted offset 0) found`;
  return new Map((await readDeductions(tx, select)).map((each) => [each.employeeDigest, each]));
}

export function keepDeduction(tx: Transaction, deduction: Deduction): void {
  const { employeeNumber: shownNumber, accountNumber, splits, ...kept } = deduction;
  tx.send(sql`delete from payroll_deductions where id = ${deduction.id}`);
  tx.insert('payroll_deductions', [
    { ...kept, ...accountNumber, shownNumber, splits: z.encode(splitsShape, splits) },
  ]);
}
