import { bureau, pageOf, readCursor, Refusal, type Context } from '@estes/contracts';
import { audit, handle, newId, sql, type Handler } from '@estes/infra';
import type { BureauPlatform, Tx } from '../platform.ts';
import { beginGranting } from '../roles/grantor.ts';
import { NO_LIMITS, type Rights } from '../roles/rights.ts';
import { endSurplusSessions } from '../sessions/session-store.ts';
import { cancelCredentials, forgetFailures } from '../sign-in/credential-store.ts';
import { invite } from '../sign-in/enrolment.ts';
import {
  auditEmployee,
  columnsOf,
  lockTellerNumber,
  readEmployee,
  selectEmployees,
  updateEmployee,
} from './employee-store.ts';
import { lowestFreeTellerNumber, viewOf, type Employee, type Particulars } from './employee.ts';

function notOurs(field: 'role' | 'branch'): Refusal {
  const message = `must be a ${field} of this credit union`;
  return new Refusal('invalid_request', `${field}: ${message}.`, [{ field, message }]);
}

/** Checks that the branch and the role exist, and gives the rights that would follow. */
async function rightsGivenBy(tx: Tx, { branch, role: code, limits }: Particulars): Promise<Rights> {
  if (!(await tx.models.branch.count({ where: { number: branch } }))) throw notOurs('branch');
  const role = await tx.models.role.findFirst({ where: { code } });
  if (!role) throw notOurs('role');
  return { ...role, limits };
}

async function claimTellerNumber(tx: Tx, wanted: string | undefined): Promise<string> {
  const employees = await tx.models.employee.findMany({ select: { tellerNumber: true } });
  const taken = employees.map(({ tellerNumber }) => tellerNumber);
  const number = wanted ?? lowestFreeTellerNumber(taken);
  if (!number) throw new Refusal('roster_full', 'Every teller number has been given out.');
  if (taken.includes(number)) {
    const detail = `Teller number ${number} has been given out. Choose another, or leave it out.`;
    throw new Refusal('teller_number_taken', detail);
  }
  return number;
}

/** Locks and reads an employee whom the caller is about to change. */
async function colleague(tx: Tx, context: Context, tellerNumber: string): Promise<Employee> {
  if (context.employee?.tellerNumber === tellerNumber) {
    throw new Refusal('forbidden', 'Nobody changes their own record. Ask a colleague.');
  }
  lockTellerNumber(tx, tellerNumber);
  return readEmployee(tx, tellerNumber);
}

export function employeeHandlers(platform: BureauPlatform): Handler[] {
  const { db, once, now } = platform;

  async function settle(
    tx: Tx,
    context: Context,
    change: { tellerNumber: string; before?: Employee },
  ): Promise<bureau.Employee> {
    return viewOf(await auditEmployee(tx, context, { ...change, now: now() }), now());
  }

  return [
    handle(bureau.hireEmployee, ({ tellerNumber: wanted, limits, ...given }, context) =>
      once(bureau.hireEmployee.output, context, async (tx) => {
        const grantor = await beginGranting(tx, context);
        const particulars = { ...given, limits: { ...NO_LIMITS, ...limits }, terminated: false };
        grantor.mustHold(await rightsGivenBy(tx, particulars));
        const tellerNumber = await claimTellerNumber(tx, wanted);
        const data = { id: newId(), tellerNumber, ...columnsOf(particulars) };
        await tx.models.employee.create({ data });
        const invitation = await invite(tx, tellerNumber, platform);
        return { ...(await settle(tx, context, { tellerNumber })), ...invitation };
      }),
    ),

    handle(bureau.listEmployees, async ({ cursor, limit }, context) => {
      const after = readCursor(bureau.tellerNumber, cursor) ?? '';
      const rest = await db.read(context, (tx) =>
        selectEmployees(tx, sql`teller_number > ${after}`),
      );
      const views = rest.map((employee) => viewOf(employee, now()));
      return pageOf(views, limit, ({ tellerNumber }) => tellerNumber);
    }),

    handle(bureau.getEmployee, async ({ tellerNumber }, context) =>
      viewOf(await db.read(context, (tx) => readEmployee(tx, tellerNumber)), now()),
    ),

    handle(bureau.changeEmployee, ({ tellerNumber, ...changes }, context) =>
      once(bureau.employee, context, async (tx) => {
        const grantor = await beginGranting(tx, context);
        const before = await colleague(tx, context, tellerNumber);
        const particulars = {
          name: changes.name ?? before.name,
          branch: changes.branch ?? before.branch,
          role: changes.role ?? before.role,
          limits: { ...before.limits, ...changes.limits },
          restrictedMembers: changes.restrictedMembers ?? before.restrictedMembers,
          terminated: changes.terminated ?? before.terminated,
        };
        grantor.mustHold(before);
        grantor.mustHold(await rightsGivenBy(tx, particulars));
        await updateEmployee(tx, tellerNumber, columnsOf(particulars));
        if (particulars.terminated) await cancelCredentials(tx, tellerNumber);
        endSurplusSessions(tx);
        return settle(tx, context, { tellerNumber, before });
      }),
    ),

    handle(bureau.unlockEmployee, ({ tellerNumber }, context) =>
      once(bureau.employee, context, async (tx) => {
        const before = await colleague(tx, context, tellerNumber);
        forgetFailures(tx, tellerNumber);
        return settle(tx, context, { tellerNumber, before });
      }),
    ),

    handle(bureau.resetEmployee, ({ tellerNumber }, context) =>
      once(bureau.resetEmployee.output, context, async (tx) => {
        const grantor = await beginGranting(tx, context);
        const before = await colleague(tx, context, tellerNumber);
        // Whoever has the new code could enrol with it.
        grantor.mustHold(before);
        if (before.terminated) {
          const detail = `Teller ${tellerNumber} has been terminated. Take them back first.`;
          throw new Refusal('employee_terminated', detail);
        }
        await cancelCredentials(tx, tellerNumber);
        const invitation = await invite(tx, tellerNumber, platform);
        const after = { enrolmentExpiresAt: invitation.enrolmentExpiresAt.toISOString() };
        audit(tx, context, { record: 'employee', recordId: tellerNumber, after });
        return { ...(await settle(tx, context, { tellerNumber, before })), ...invitation };
      }),
    ),
  ];
}
