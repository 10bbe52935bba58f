/** The employers who send payroll deductions, and what each of their employees wants done. */
import { z } from 'zod';
import { ledgerAccount, OFFSETS } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { amount } from '../values/money.ts';
import { id, text } from '../values/text.ts';
import { arrangement } from './arrangements.ts';

export const MAX_PAYROLL_SPLITS = 10;

export const payrollCompanyNumber = z.coerce.number<number>().int().min(1).max(999);
const company = payrollCompanyNumber;

const companyTerms = {
  name: text(60).describe("Members see it as the deposit's description"),
  income: z.enum(['payroll', 'pension', 'social_security']).default('payroll'),
  ledgerAccount: ledgerAccount.default(OFFSETS.cash_at_bank).describe('Where its money arrives'),
  loanSplits: z.boolean().default(true).describe('Whether splits may pay loans'),
  ...arrangement,
};

export const payrollCompany = z.object({ company: z.int(), ...companyTerms });
export type PayrollCompany = z.output<typeof payrollCompany>;

export const setPayrollCompany = command('clearing.setPayrollCompany', {
  route: {
    at: 'PUT ~/payroll-companies/{company}',
    summary: 'Add or replace a payroll company, with the layout of its files',
    permission: 'settings.manage',
  },
  input: { company, ...companyTerms },
  output: payrollCompany,
});

export const listPayrollCompanies = command('clearing.listPayrollCompanies', {
  route: {
    at: 'GET ~/payroll-companies',
    summary: 'List the payroll companies',
    permission: 'accounts.read',
  },
  input: {},
  output: page(payrollCompany),
});

export const removePayrollCompany = command('clearing.removePayrollCompany', {
  route: {
    at: 'DELETE ~/payroll-companies/{company}',
    summary: 'Remove a payroll company and its deductions',
    permission: 'settings.manage',
    refusals: ['sender_not_found'],
  },
  input: { company },
  output: payrollCompany,
});

/** An employer's own, or a tax id. Blanks, hyphens, case and leading zeros do not count. */
export const employeeKey = (asSent: string): string =>
  asSent
    .replace(/[ -]/g, '')
    .toUpperCase()
    .replace(/^0+(?=.)/, '');

export const employeeNumber = z
  .string()
  .regex(/^[A-Za-z\d][A-Za-z\d -]{0,19}$/, 'must be up to 20 letters, digits and hyphens');

export const payrollSplit = z.strictObject({ accountNumber, amount });
export type PayrollSplit = z.output<typeof payrollSplit>;

export const payrollDeduction = z.object({
  id,
  company: z.int(),
  employeeNumber: z.string().describe('Masked if it may be a tax id'),
  accountNumber: accountNumber.describe('Takes whatever the splits leave'),
  splits: z.array(payrollSplit),
});
export type PayrollDeduction = z.output<typeof payrollDeduction>;

export const setPayrollDeduction = command('clearing.setPayrollDeduction', {
  route: {
    at: 'POST ~/accounts/{account}/payroll-deductions',
    summary: "Send an employee's pay to this account, less any splits. It replaces an earlier one.",
    permission: 'accounts.maintain',
    creates: true,
    refusals: ['sender_not_found', 'account_not_found', 'employee_number_taken'],
  },
  input: {
    account: accountNumber,
    company: z.int().min(1).max(999),
    employeeNumber: employeeNumber.describe("As it is in the company's files"),
    splits: z.array(payrollSplit).max(MAX_PAYROLL_SPLITS).default([]).describe('First paid first'),
  },
  output: payrollDeduction,
});

export const listPayrollDeductions = command('clearing.listPayrollDeductions', {
  route: {
    at: 'GET ~/payroll-deductions',
    summary: "List a company's or a member's payroll deductions",
    permission: 'accounts.read',
  },
  input: { company: company.optional(), member: memberNumber.optional(), ...paging },
  output: page(payrollDeduction),
});

export const removePayrollDeduction = command('clearing.removePayrollDeduction', {
  route: {
    at: 'DELETE ~/accounts/{account}/payroll-deductions/{id}',
    summary: 'Remove a payroll deduction',
    permission: 'accounts.maintain',
    refusals: ['deduction_not_found'],
  },
  input: { account: accountNumber, id },
  output: payrollDeduction,
});
