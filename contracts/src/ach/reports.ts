import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { entry, sameDayWindow } from './entries.ts';

export const editRemark = z.enum([
  'return_or_change',
  'death_notice',
  'international',
  'zero_amount',
  'ledger_entry',
  'no_account',
  'credit',
  'savings_code',
  'name_mismatch',
]);
export type EditRemark = z.output<typeof editRemark>;

const editLine = z.object({
  position: z.int(),
  remarks: z.array(editRemark).describe('Why it is listed'),
  direction: z.enum(['credit', 'debit']),
  amount: money,
  settlementDate: plainDate,
  accountNumber: accountNumber.nullable().describe('Where it would go, as things stand'),
  ach: entry,
});
export type EditLine = z.output<typeof editLine>;

export const getEditReport = command('ach.getEditReport', {
  route: {
    at: 'GET ~/files/{id}/edit-report',
    summary: 'List the entries of an ACH file that may need a cross reference. It changes nothing.',
    permission: 'files.read',
    refusals: ['file_not_found'],
  },
  input: { id, ...paging },
  output: page(editLine),
});

const sums = { count: z.int(), debit: money, credit: money };

const companyTotals = z.object({
  businessDate: plainDate,
  companyId: z.string(),
  companyName: z.string(),
  ...sums,
  referenced: z.int().describe('Entries that had a cross reference'),
  split: money.describe('The part of the credits that splits took'),
});
export type CompanyTotals = z.output<typeof companyTotals>;

export const getCrossReferenceReport = command('ach.getCrossReferenceReport', {
  route: {
    at: 'GET ~/ach/cross-reference-report',
    summary: "Total by company what one day's balancing and releases sent to the warehouse",
    permission: 'files.read',
  },
  input: { date: plainDate.optional().describe('By default, the latest that has any'), ...paging },
  output: page(companyTotals),
});

const settlement = z.object({
  settlementDate: plainDate,
  sameDayWindow: sameDayWindow.nullable(),
  creditsDueBy: instant.describe('When members must be able to withdraw its credits'),
  ...sums,
});
export type Settlement = z.output<typeof settlement>;

export const listSettlements = command('ach.listSettlements', {
  route: {
    at: 'GET ~/files/{id}/settlements',
    summary: 'Total a balanced ACH file by settlement date and same-day window',
    permission: 'files.read',
    refusals: ['file_not_found'],
  },
  input: { id },
  output: page(settlement),
});
