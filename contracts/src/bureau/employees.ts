import { z } from 'zod';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { memberNumber } from '../values/account-number.ts';
import { amountOrZero } from '../values/money.ts';
import { instant } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { branchNumber, MAIN_BRANCH } from './branches.ts';
import { roleCode } from './roles.ts';

export const tellerNumber = z
  .string()
  .regex(/^\d{3}$/, 'must be three digits')
  .refine((digits) => digits !== '000', 'must be from 001');

export const limits = z.strictObject({
  maxWithdrawal: amountOrZero.nullable().describe('More needs an override. Null for no limit.'),
  maxLoanIssue: amountOrZero.nullable().describe('More needs an override. Null for no limit.'),
  ledgerAccounts: z
    .array(ledgerAccount)
    .max(200)
    .nullable()
    .describe('Those that the employee may post to directly. Null for all.'),
});
export type Limits = z.output<typeof limits>;

export const restrictedMembers = z
  .array(z.strictObject({ memberNumber, access: z.enum(['inquiry', 'none']).default('inquiry') }))
  .max(50)
  .refine(
    (listed) => new Set(listed.map((each) => each.memberNumber)).size === listed.length,
    'must not name a member twice',
  )
  .describe("The employee's own and family memberships");
export type RestrictedMembers = z.output<typeof restrictedMembers>;

export const employee = z.object({
  id,
  tellerNumber,
  name: z.string(),
  branch: branchNumber,
  status: z.enum(['enrolling', 'active', 'password_expired', 'locked', 'terminated']),
  role: roleCode,
  limits,
  restrictedMembers,
  passwordExpiresAt: instant.nullable(),
  lastSignedInAt: instant.nullable(),
});
export type Employee = z.output<typeof employee>;

const invitation = employee.extend({
  enrolmentCode: z.string().describe('For the employee alone. It is shown only in this answer.'),
  enrolmentExpiresAt: instant,
});
export type Invitation = z.output<typeof invitation>;

export const hireEmployee = command('bureau.hireEmployee', {
  route: {
    at: 'POST ~/employees',
    summary: 'Add an employee, who then enrols with the code in the answer',
    permission: 'staff.manage',
    creates: true,
    refusals: ['teller_number_taken', 'roster_full'],
  },
  input: {
    tellerNumber: tellerNumber.optional().describe('The lowest that is free, by default'),
    name: text(80),
    branch: branchNumber.default(MAIN_BRANCH),
    role: roleCode,
    limits: limits.partial().optional(),
    restrictedMembers: restrictedMembers.default([]),
  },
  output: invitation,
});

export const listEmployees = command('bureau.listEmployees', {
  route: { at: 'GET ~/employees', summary: 'List employees', permission: 'staff.read' },
  input: paging,
  output: page(employee),
});

export const getEmployee = command('bureau.getEmployee', {
  route: {
    at: 'GET ~/employees/{tellerNumber}',
    summary: 'Read an employee',
    permission: 'staff.read',
    refusals: ['employee_not_found'],
  },
  input: { tellerNumber },
  output: employee,
});

export const changeEmployee = command('bureau.changeEmployee', {
  route: {
    at: 'PATCH ~/employees/{tellerNumber}',
    summary: 'Change or terminate another employee, at once',
    permission: 'staff.manage',
    refusals: ['employee_not_found'],
  },
  input: {
    tellerNumber,
    name: text(80).optional(),
    branch: branchNumber.optional(),
    role: roleCode.optional(),
    limits: limits.partial().optional(),
    restrictedMembers: restrictedMembers.optional(),
    terminated: z.boolean().optional().describe('One who is taken back needs a reset, to enrol'),
  },
  output: employee,
});

export const unlockEmployee = command('bureau.unlockEmployee', {
  route: {
    at: 'POST ~/employees/{tellerNumber}/unlock',
    summary: "Lift another employee's lock-out",
    permission: 'staff.manage',
    refusals: ['employee_not_found'],
  },
  input: { tellerNumber },
  output: employee,
});

export const resetEmployee = command('bureau.resetEmployee', {
  route: {
    at: 'POST ~/employees/{tellerNumber}/reset',
    summary: "Cancel another employee's password, authenticator and sessions, to enrol again",
    permission: 'staff.manage',
    refusals: ['employee_not_found', 'employee_terminated'],
  },
  input: { tellerNumber },
  output: invitation,
});
