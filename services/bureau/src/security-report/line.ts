import { PERMISSIONS, type bureau, type Cents, type Permission } from '@estes/contracts';
import { viewOf, type Employee } from '../employees/employee.ts';

const EVERY_PERMISSION = [...new Set<string>(PERMISSIONS.manager)].sort();

const ADMINISTRATION: Permission[] = ['clients.manage', 'branches.manage'];
const OPERATIONS: Permission[] = ['files.post', 'imports.load', 'day.manage', 'operations.manage'];
const SECURITY: Permission[] = ['staff.manage'];
const CHANGING_NOTHING: Permission[] = [
  ...PERMISSIONS.auditor,
  'terminals.several',
  'employee_accounts.access',
];

/** Whatever is not listed above, so that the report never overlooks a new permission. */
const UPDATE = EVERY_PERMISSION.filter(
  (permission) =>
    ![ADMINISTRATION, OPERATIONS, SECURITY, CHANGING_NOTHING]
      .flat()
      .some((it) => it === permission),
);

const NO_RIGHTS: Pick<Employee, 'permissions' | 'approves'> = { permissions: [], approves: [] };

export function lineOf(
  employee: Employee,
  { form, now, drawerCash }: { form: 'summary' | 'detail'; now: Date; drawerCash: Cents },
): bureau.SecurityLine {
  const { id, tellerNumber, name, branch, status, role, ...particulars } = viewOf(employee, now);
  const { permissions, approves } = employee.terminated ? NO_RIGHTS : employee;
  const hasAny = (area: readonly string[]): boolean => permissions.some((it) => area.includes(it));
  const summary = {
    ...{ tellerNumber, name, branch, status, role },
    update: hasAny(UPDATE),
    administration: hasAny(ADMINISTRATION),
    operations: hasAny(OPERATIONS),
    security: hasAny(SECURITY),
    supervisor: approves.length > 0,
    drawerCash,
  };
  if (form === 'summary') return summary;
  const denied = EVERY_PERMISSION.filter((permission) => !permissions.includes(permission));
  return { ...summary, detail: { permissions, approves, denied, ...particulars } };
}
