import { z } from 'zod';
import { command } from '../messages/command.ts';
import { change } from '../messages/runtime.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { firstBusinessDate, instant } from '../values/plain-date.ts';
import { text } from '../values/text.ts';
import { employee, tellerNumber } from './employees.ts';
import { staffRole } from './roles.ts';

const auditEntry = change
  .omit({ member: true, suffix: true })
  .extend({ memberNumber: memberNumber.nullable(), accountNumber: accountNumber.nullable() });
export type AuditEntry = z.output<typeof auditEntry>;

export const listAuditTrail = command('bureau.listAuditTrail', {
  route: {
    at: 'GET ~/audit',
    summary: 'List changes to records, a field at a time, the latest first',
    permission: 'audit.read',
  },
  input: {
    member: memberNumber.optional(),
    account: accountNumber.optional(),
    record: text(40).optional().describe('A kind of record, such as `member` or `employee`'),
    recordId: text(80).optional(),
    tellerNumber: tellerNumber.optional().describe('Who made the change'),
    from: firstBusinessDate.optional().describe("A calendar day in the credit union's time zone"),
    through: firstBusinessDate.optional(),
    ...paging,
  },
  output: page(auditEntry),
});

const securitySummary = employee
  .pick({ tellerNumber: true, name: true, branch: true, status: true, role: true })
  .extend({
    update: z.boolean().describe("May change members' records or move their money"),
    administration: z.boolean().describe('May manage API clients or branches'),
    operations: z.boolean().describe('May work files, the business day or jobs'),
    security: z.boolean().describe('May manage employees and roles'),
    supervisor: z.boolean().describe('May approve overrides'),
    drawerCash: money,
  });

const securityDetail = z.object({
  ...staffRole.pick({ permissions: true, approves: true }).shape,
  denied: z.array(z.string()).describe('Every other permission'),
  ...employee.pick({
    limits: true,
    restrictedMembers: true,
    passwordExpiresAt: true,
    lastSignedInAt: true,
  }).shape,
});

const securityLine = securitySummary.extend({ detail: securityDetail.optional() });
export type SecurityLine = z.output<typeof securityLine>;

export const getSecurityReport = command('bureau.getSecurityReport', {
  route: {
    at: 'GET ~/security-report',
    summary: 'Report who may do what',
    permission: 'staff.read',
    refusals: ['employee_not_found'],
  },
  input: {
    form: z.enum(['summary', 'detail']).default('summary'),
    tellerNumbers: z
      .string()
      .regex(/^\d{3}(,\d{3}){0,998}$/, 'must be teller numbers, as in 001,014')
      .optional()
      .describe('All employees by default'),
  },
  output: z.object({ asOf: instant, employees: z.array(securityLine), totalCash: money }),
});
