import { bureau } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { noSuchEmployee, selectEmployees } from '../employees/employee-store.ts';
import type { BureauPlatform } from '../platform.ts';
import { lineOf } from './line.ts';

export function securityReportHandler({ db, now }: BureauPlatform): Handler {
  return handle(bureau.getSecurityReport, async ({ form, tellerNumbers }, context) => {
    const chosen = tellerNumbers?.split(',');
    const where = chosen ? sql`teller_number = any (${chosen})` : sql`true`;
    const found = await db.read(context, (tx) => selectEmployees(tx, where));
    const missing = chosen?.find((number) => !found.some((it) => it.tellerNumber === number));
    if (missing) throw noSuchEmployee(missing);
    const asOf = now();
    return { asOf, employees: found.map((employee) => lineOf(employee, { form, now: asOf })) };
  });
}
