import { clearing, formatAccountNumber, id, pageOf, readCursor, Refusal } from '@estes/contracts';
import { audit, handle, newId, sql, type Amendment, type Handler } from '@estes/infra';
import { z } from 'zod';
import type { ClearingPlatform } from '../platform.ts';
import { requireAccounts } from '../senders/directory.ts';
import { requireOffset } from '../senders/offsets.ts';
import {
  companies,
  deductionsOf,
  employeeDigest,
  keepDeduction,
  noSuchCompany,
  readDeductions,
  type Deduction,
} from './deduction-store.ts';
import { payrollTable, shownNumber } from './payroll.ts';

const FIRST_ID = '00000000-0000-0000-0000-000000000000';

function amendment(
  subject: Deduction,
  sides: { before?: Deduction; after?: Deduction },
): Amendment {
  const [before, after] = [sides.before, sides.after].map(
    (side) => side && z.encode(clearing.payrollDeduction.omit({ id: true }), side),
  );
  return {
    record: 'payroll_deduction',
    recordId: subject.id,
    ...subject.accountNumber,
    before,
    after,
  };
}

const removal = (before: Deduction): Amendment => amendment(before, { before });

function companyHandlers(platform: ClearingPlatform): Handler[] {
  const { db, once } = platform;
  return [
    handle(clearing.setPayrollCompany, async (terms, context) => {
      // Refuses a layout that could read no file.
      payrollTable(terms);
      await requireOffset(platform, terms.ledgerAccount, context);
      return once(clearing.setPayrollCompany.output, context, (tx) =>
        companies.put(tx, context, { key: terms.company, terms }),
      );
    }),

    handle(clearing.listPayrollCompanies, (_, context) =>
      db.read(context, (tx) => companies.list(tx)),
    ),

    handle(clearing.removePayrollCompany, ({ company }, context) =>
      once(clearing.removePayrollCompany.output, context, async (tx) => {
        tx.lock('payroll deductions');
        const removed = await companies.remove(tx, context, company);
        if (!removed) throw noSuchCompany(company);
        const discard = sql`delete from payroll_deductions where company = ${company} returning *`;
        for (const each of await readDeductions(tx, discard)) audit(tx, context, removal(each));
        return removed;
      }),
    ),
  ];
}

export function payrollHandlers(platform: ClearingPlatform): Handler[] {
  const { db, once, vault } = platform;
  return [
    ...companyHandlers(platform),

    handle(clearing.setPayrollDeduction, async (asked, context) => {
      const { account, company, employeeNumber, splits } = asked;
      const named = [account, ...splits.map(({ accountNumber }) => accountNumber)];
      await requireAccounts(platform, named, context);
      const digest = employeeDigest(vault, { ...context, company }, employeeNumber);
      return once(clearing.payrollDeduction, context, async (tx) => {
        tx.lock('payroll deductions');
        if (!(await companies.find(tx, company))) throw noSuchCompany(company);
        const before = (await deductionsOf(tx, [digest])).get(digest);
        if (before && before.accountNumber.member !== account.member) {
          const holder = formatAccountNumber(before.accountNumber);
          throw new Refusal('employee_number_taken', `That employee's pay goes to ${holder}.`);
        }
        const after = {
          ...{ id: before?.id ?? newId(), company, accountNumber: account, splits },
          ...{ employeeDigest: digest, employeeNumber: shownNumber(employeeNumber) },
        };
        keepDeduction(tx, after);
        audit(tx, context, amendment(after, { before, after }));
        return after;
      });
    }),

    handle(clearing.listPayrollDeductions, async ({ company, member, cursor, limit }, context) => {
      const select = sql`
        select * from payroll_deductions where id > ${readCursor(id, cursor) ?? FIRST_ID}
          and ${company === undefined ? sql`true` : sql`company = ${company}`}
          and ${member === undefined ? sql`true` : sql`member = ${member}`}
        order by id limit ${limit + 1}`;
      const deductions = await db.read(context, (tx) => readDeductions(tx, select));
      return pageOf(deductions, limit, (each) => each.id);
    }),

    handle(clearing.removePayrollDeduction, ({ account, id }, context) =>
      once(clearing.removePayrollDeduction.output, context, async (tx) => {
        const discard = sql`
          delete from payroll_deductions
          where id = ${id} and member = ${account.member} and suffix = ${account.suffix}
          returning *`;
        const [removed] = await readDeductions(tx, discard);
        const detail = `${formatAccountNumber(account)} has no payroll deduction ${id}.`;
        if (!removed) throw new Refusal('deduction_not_found', detail);
        audit(tx, context, removal(removed));
        return removed;
      }),
    ),
  ];
}
