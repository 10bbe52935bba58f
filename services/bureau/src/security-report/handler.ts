import { bureau, deposits, sumCents } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { noSuchEmployee, selectEmployees } from '../employees/employee-store.ts';
import type { BureauPlatform } from '../platform.ts';
import { lineOf } from './line.ts';

export function securityReportHandler({ db, call, now }: BureauPlatform): Handler {
  return handle(bureau.getSecurityReport, async ({ form, tellerNumbers }, context) => {
    const chosen = tellerNumbers?.split(',');
    const where = chosen ? sql`teller_number = any (${chosen})` : sql`true`;
    const found = await db.read(context, (tx) => selectEmployees(tx, where));
    const missing = chosen?.find((number) => !found.some((it) => it.tellerNumber === number));
    if (missing) throw noSuchEmployee(missing);
    const asOf = now();
    const { items: tills } = await call(deposits.listTills, {}, context);
    const employees = found.map((employee) => {
      const drawers = tills.filter(({ tellerNumber }) => tellerNumber === employee.tellerNumber);
      return lineOf(employee, {
        form,
        now: asOf,
        drawerCash: sumCents(drawers, ({ cash }) => cash),
      });
    });
    return { asOf, employees, totalCash: sumCents(employees, ({ drawerCash }) => drawerCash) };
  });
}
