import { bureau, Refusal, type Context } from '@estes/contracts';
import { audit, sql, type Sql } from '@estes/infra';
import { z } from 'zod';
import type { Prisma } from '../generated/client.ts';
import type { Tx } from '../platform.ts';
import { viewOf, type Employee, type Particulars } from './employee.ts';

/** In the order of their teller numbers. */
export async function selectEmployees(tx: Tx, where: Sql): Promise<Employee[]> {
  const rows = await tx.query<Employee>(sql`
    select e.*, permissions, approves,
      json_build_object('passwords', coalesce(passwords, 0), 'codes', coalesce(codes, 0)) as failures
    from employees e join roles on code = role left join failed_attempts using (teller_number)
    where ${where} order by teller_number`);
  return rows.map((row) => ({
    ...row,
    limits: bureau.limits.parse(row.limits),
    restrictedMembers: bureau.restrictedMembers.parse(row.restrictedMembers),
  }));
}

export async function findEmployee(tx: Tx, tellerNumber: string): Promise<Employee | undefined> {
  return (await selectEmployees(tx, sql`teller_number = ${tellerNumber}`))[0];
}

export const noSuchEmployee = (tellerNumber: string): Refusal =>
  new Refusal('employee_not_found', `No employee has the teller number ${tellerNumber}.`);

export async function readEmployee(tx: Tx, tellerNumber: string): Promise<Employee> {
  const employee = await findEmployee(tx, tellerNumber);
  if (!employee) throw noSuchEmployee(tellerNumber);
  return employee;
}

/** Whatever tests or changes an employee's credentials takes this first. */
export function lockTellerNumber(tx: Tx, tellerNumber: string): void {
  tx.lock(`teller ${tellerNumber}`);
}

export async function updateEmployee(
  tx: Tx,
  tellerNumber: string,
  data: Prisma.EmployeeUpdateManyMutationInput,
): Promise<void> {
  await tx.models.employee.updateMany({ where: { tellerNumber }, data });
}

export function columnsOf(
  particulars: Particulars,
): Pick<Prisma.EmployeeCreateInput, keyof Particulars> {
  return {
    ...particulars,
    limits: z.encode(bureau.limits, particulars.limits),
    restrictedMembers: z.encode(bureau.restrictedMembers, particulars.restrictedMembers),
  };
}

function audited(employee: Employee, now: Date): object {
  const shown = z.encode(bureau.employee, viewOf(employee, now));
  const { id, tellerNumber, lastSignedInAt, restrictedMembers, ...fields } = shown;
  const restrictions = restrictedMembers.map((each) => [each.memberNumber, each.access] as const);
  return { ...fields, restrictedMembers: Object.fromEntries(restrictions) };
}

/** Reads an employee back after a change, and writes what differs to the audit trail. */
export async function auditEmployee(
  tx: Tx,
  context: Context,
  { tellerNumber, before, now }: { tellerNumber: string; before?: Employee; now: Date },
): Promise<Employee> {
  const after = await readEmployee(tx, tellerNumber);
  audit(tx, context, {
    record: 'employee',
    recordId: tellerNumber,
    before: before && audited(before, now),
    after: audited(after, now),
  });
  return after;
}
