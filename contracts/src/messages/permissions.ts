import { z } from 'zod';

const READ_MEMBERS = ['day.read', 'members.read', 'accounts.read'] as const;
const READ_BOOKS = [
  'loans.read',
  'files.read',
  'ledger.read',
  'operations.read',
  'currency.read',
] as const;
const READ_SECURITY = ['staff.read', 'audit.read', 'sanctions.read'] as const;
const SERVE_MEMBERS = [
  ...READ_MEMBERS,
  'members.open',
  'members.maintain',
  'members.review',
  'members.verify',
  'voice_pins.set',
  'accounts.open',
  'accounts.maintain',
  'accounts.close',
  'certificates_iras.manage',
  'transactions.post',
  'transactions.reverse',
  'counter.read',
  'transfers.post',
  'holds.manage',
  'cards.issue',
] as const;
/** An employee's role, which no API client has. */
export const HEAD_TELLER = [
  ...SERVE_MEMBERS,
  'terminals.several',
  'warnings.clear',
  'transactions.reverse_any',
  'transactions.backdate',
  'ledger.post',
  'vault.manage',
] as const;
const PROCESS_CARDS = ['day.read', 'cards.authorize'] as const;
/** For online banking, which signs a business's users in and names them in each request. */
const ORIGINATE = ['origination.read', 'origination.initiate'] as const;
const MANAGE = [
  ...HEAD_TELLER,
  ...READ_BOOKS,
  ...READ_SECURITY,
  ...PROCESS_CARDS,
  'names.maintain',
  'members.configure',
  'sanctions.review',
  ...ORIGINATE,
  'origination.manage',
  'files.post',
  'files.reverse',
  'imports.load',
  'direct_posts.upload',
  'accounts.purge',
  'dividends.post',
  'loans.book',
  'loans.maintain',
  'loans.charge_off',
  'loans.run_jobs',
  'credit_reports.record',
  'day.manage',
  'settings.manage',
  'clients.manage',
  'branches.manage',
  'staff.manage',
  'employee_accounts.access',
  'operations.manage',
] as const;

/** What each role may do. Only the bureau's administrator reaches more than one credit union. */
export const PERMISSIONS = {
  administrator: [...MANAGE, 'bureau.manage'],
  manager: MANAGE,
  teller: SERVE_MEMBERS,
  auditor: [
    ...READ_MEMBERS,
    ...READ_BOOKS,
    ...READ_SECURITY,
    'members.review',
    'counter.read',
    'origination.read',
  ],
  channel: [...READ_MEMBERS, 'members.verify', 'transfers.post', ...ORIGINATE],
  processor: PROCESS_CARDS,
} as const;

export type Role = keyof typeof PERMISSIONS;
export type Permission = (typeof PERMISSIONS)[Role][number];

export const creditUnionRole = z.enum(['manager', 'teller', 'auditor', 'channel', 'processor']);
export const role = z.enum(['administrator', ...creditUnionRole.options]);
