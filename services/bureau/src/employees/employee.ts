import type { bureau } from '@estes/contracts';
import { isLockedOut, type Failures } from '../sign-in/lock-out.ts';

/** What security staff decide about an employee. */
export type Particulars = Pick<
  bureau.Employee,
  'name' | 'branch' | 'role' | 'limits' | 'restrictedMembers'
> & { terminated: boolean };

/** All null until the employee has enrolled. */
export interface Credentials {
  passwordHash: string | null;
  passwordExpiresAt: Date | null;
  sealedTotpSecret: string | null;
  lastCodeStep: number | null;
}

/** An employee, with the rights of their role. */
export interface Employee extends Particulars, Credentials {
  id: string;
  tellerNumber: string;
  permissions: string[];
  approves: string[];
  failures: Failures;
  lastSignedInAt: Date | null;
}

export function statusOf(employee: Employee, now: Date): bureau.Employee['status'] {
  if (employee.terminated) return 'terminated';
  if (employee.passwordExpiresAt === null) return 'enrolling';
  if (isLockedOut(employee.failures)) return 'locked';
  return now < employee.passwordExpiresAt ? 'active' : 'password_expired';
}

export function viewOf(employee: Employee, now: Date): bureau.Employee {
  const { id, tellerNumber, name, branch, role, limits, restrictedMembers } = employee;
  const { passwordExpiresAt, lastSignedInAt } = employee;
  return {
    ...{ id, tellerNumber, name, branch, status: statusOf(employee, now) },
    ...{ role, limits, restrictedMembers, passwordExpiresAt, lastSignedInAt },
  };
}

export function lowestFreeTellerNumber(taken: readonly string[]): string | undefined {
  const inUse = new Set(taken);
  const all = Array.from({ length: 999 }, (_, at) => String(at + 1).padStart(3, '0'));
  return all.find((number) => !inUse.has(number));
}
