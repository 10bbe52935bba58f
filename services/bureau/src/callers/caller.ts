import {
  PERMISSIONS,
  Refusal,
  type bureau,
  type Channel,
  type Context,
  type Output,
  type Role,
} from '@estes/contracts';
import type { Employee } from '../employees/employee.ts';

export type Caller = Output<typeof bureau.authenticate>;

const CHANNELS: Partial<Record<Role, Channel>> = { channel: 'self_service', processor: 'card' };

export function clientCaller({ id, role }: { id: string; role: Role }): Caller {
  const channel = CHANNELS[role] ?? 'staff';
  return { actor: `client:${id}`, channel, role, permissions: PERMISSIONS[role] };
}

export function employeeCaller(employee: Employee, sessionId: string): Caller {
  const { id, tellerNumber, branch, role, permissions, limits, restrictedMembers } = employee;
  const hidden = restrictedMembers.filter(({ access }) => access === 'none');
  return {
    ...{ actor: `employee:${id}`, channel: 'staff', role, permissions, sessionId },
    employee: {
      ...{ tellerNumber, branch },
      maxWithdrawalCents: limits.maxWithdrawal?.toString(),
      maxLoanIssueCents: limits.maxLoanIssue?.toString(),
      ledgerAccounts: limits.ledgerAccounts ?? undefined,
    },
    hiddenMembers: hidden.map(({ memberNumber }) => memberNumber),
  };
}

/** The context of one who came without a token, and has since proved who they are. */
export function asEmployee(context: Context, { id, tellerNumber, branch }: Employee): Context {
  return { ...context, actor: `employee:${id}`, employee: { tellerNumber, branch } };
}

export function signedIn({ employee, sessionId }: Context): {
  tellerNumber: string;
  sessionId: string;
} {
  if (employee && sessionId) return { tellerNumber: employee.tellerNumber, sessionId };
  throw new Refusal('forbidden', 'This is for an employee who has signed in.');
}
