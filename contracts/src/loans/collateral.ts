import { z } from 'zod';
import { command } from '../messages/command.ts';
import { accountNumber } from '../values/account-number.ts';
import { amountOrZero } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { text } from '../values/text.ts';

export const MAX_COLLATERAL = 50;

const policy = z.strictObject({
  type: text(40),
  insurer: text(60).optional(),
  number: text(40).optional(),
  expiresOn: plainDate.optional(),
  status: z.enum(['not_received', 'received', 'cancelled', 'purchased', 'waived']),
});

const common = {
  description: text(80).optional(),
  value: amountOrZero.optional().describe("For property, the appraisal's"),
  valuedOn: plainDate.optional(),
  releasedOn: plainDate.optional().describe('Once released, it secures nothing'),
  policies: z.array(policy).max(4).default([]),
};

const vehicle = z.strictObject({
  kind: z.enum(['vehicle', 'goods']).describe('`goods` are secured by a UCC filing'),
  year: z.int().min(1880).max(2199).optional(),
  make: text(40).optional(),
  model: text(40).optional(),
  serialNumber: text(40).optional(),
  mileage: z.int().min(0).max(9_999_999).optional(),
  titleNumber: text(40).optional(),
  titleReceivedOn: plainDate.optional(),
  filingNumber: text(40).optional(),
  filingExpiresOn: plainDate.optional(),
  ...common,
});

const property = z.strictObject({
  kind: z.literal('property'),
  address: text(120),
  parcel: text(40).optional(),
  type: text(40).optional(),
  use: text(40).optional(),
  firstLien: amountOrZero.default(0n).describe('Held by others, ahead of this loan'),
  secondLien: amountOrZero.default(0n),
  floodZone: text(10).optional(),
  yearlyTaxes: amountOrZero.optional(),
  recordedOn: plainDate.optional(),
  recordingNumber: text(40).optional(),
  ...common,
});

export const collateral = z.discriminatedUnion('kind', [vehicle, property]);
export type Collateral = z.output<typeof collateral>;

const ratio = z.string().nullable().describe('A percentage, or null when nothing has a value');

const security = z.object({
  items: z.array(collateral),
  nextCursor: z.null(),
  loanToValue: ratio,
  originalLoanToValue: ratio,
  releaseDue: z.boolean().describe('The loan is paid, and a lien has not been released'),
});

export const getCollateral = command('loans.getCollateral', {
  route: {
    at: 'GET ~/loans/{account}/collateral',
    summary: "Read a loan's collateral, and its loan-to-value ratios",
    permission: 'accounts.read',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber },
  output: security,
});

export const setCollateral = command('loans.setCollateral', {
  route: {
    at: 'PUT ~/loans/{account}/collateral',
    summary: "Replace a loan's collateral",
    permission: 'loans.maintain',
    refusals: ['account_not_found'],
  },
  input: { account: accountNumber, items: z.array(collateral).max(MAX_COLLATERAL) },
  output: security,
});
