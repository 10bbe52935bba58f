/** A company is a business member that the credit union has agreed to originate ACH entries for. */
import { z } from 'zod';
import { distinct } from '../members/fields.ts';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { amountOrZero } from '../values/money.ts';
import { id, text } from '../values/text.ts';

export const templateType = z.enum([
  'payroll',
  'consumer',
  'commercial',
  'tax',
  'child_support',
  'web',
]);

/** The last four are for one collection only. */
export const paymentType = z.enum([...templateType.options, 'arc', 'boc', 'pop', 'tel']);
export type PaymentType = z.output<typeof paymentType>;

export const companyId = z.string().regex(/^\d{10}$/, 'must be ten digits');

export const user = z
  .string()
  .regex(/^[a-z0-9._@-]{1,60}$/, 'must be 1 to 60 lower-case letters, digits or . _ @ -')
  .describe("The company's user, whom the channel has signed in");

const limit = z.strictObject({
  perPayment: amountOrZero.optional(),
  daily: amountOrZero.optional().describe('For one effective date'),
  monthly: amountOrZero.optional().describe('For the effective dates of a calendar month'),
});
export type Limit = z.output<typeof limit>;

const limits = z.strictObject({
  payments: limit.optional(),
  collections: limit.optional(),
  passThrough: limit.optional(),
});
export type LimitKind = keyof z.output<typeof limits>;

const companyUser = z.strictObject({
  user,
  initiates: z.boolean().default(true).describe('May keep templates and start payments'),
  approves: z.boolean().default(false).describe("May approve other users' work"),
  approvalThreshold: amountOrZero
    .default(0n)
    .describe('Their payments of up to this much need no second user'),
  types: z.array(paymentType).max(20).optional().describe("All the company's, by default"),
  limits: limits.default({}).describe("Within the company's"),
});
export type CompanyUser = z.output<typeof companyUser>;

const changeable = z.object({
  name: text(16).describe("As recipients' statements show it"),
  companyIds: z.array(companyId).min(1).max(20),
  fundingAccounts: z.array(accountNumber).min(1).max(20).describe("The member's own"),
  types: z.array(paymentType).max(20),
  limits: limits.describe('The exposure limits. A kind that is left out is not allowed at all.'),
  prefundFrom: amountOrZero
    .nullable()
    .describe('Payments of this much or more are taken from the account before they are sent'),
  sameDay: z.boolean().describe('Its payments may be dated today, until the same-day cutoff'),
  suspended: z.boolean(),
  users: z
    .array(companyUser)
    .min(1)
    .max(100)
    .refine((users) => distinct(users.map(({ user }) => user)), 'must not repeat a user'),
});

export const company = changeable.extend({ id, memberNumber });
export type Company = z.output<typeof company>;

export const enrollCompany = command('ach.enrollCompany', {
  route: {
    at: 'POST ~/ach/companies',
    summary: 'Let a business member originate ACH entries',
    permission: 'origination.manage',
    creates: true,
    refusals: ['member_not_found', 'account_not_found', 'account_not_eligible'],
  },
  input: {
    memberNumber,
    ...changeable.omit({ suspended: true }).shape,
    types: changeable.shape.types.default(['payroll', 'consumer', 'commercial']),
    prefundFrom: changeable.shape.prefundFrom.default(null),
    sameDay: changeable.shape.sameDay.default(false),
  },
  output: company,
});

export const updateCompany = command('ach.updateCompany', {
  route: {
    at: 'PATCH ~/ach/companies/{id}',
    summary: "Change a company's users, limits or terms, or suspend it",
    permission: 'origination.manage',
    refusals: ['company_not_found', 'account_not_found', 'account_not_eligible'],
  },
  input: { id, ...changeable.partial().shape },
  output: company,
});

export const listCompanies = command('ach.listCompanies', {
  route: {
    at: 'GET ~/ach/companies',
    summary: 'List the companies that may originate',
    permission: 'origination.read',
  },
  input: { member: memberNumber.optional(), ...paging },
  output: page(company),
});

const timeOfDay = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time such as 16:30');

export const settings = z.object({
  cutoff: timeOfDay
    .nullable()
    .describe("In the credit union's time zone. Later payments are a banking day later."),
  sameDayCutoff: timeOfDay
    .refine((time) => time <= '16:45', "must be by 16:45, when the operator's last window closes")
    .describe('In Eastern time. A same-day payment must be started and approved before it.'),
  passThroughDays: z
    .int()
    .min(1)
    .max(10)
    .describe('How many banking days ahead a pass-through file may be dated'),
});
export type Settings = z.output<typeof settings>;

export const getSettings = command('ach.getOriginationSettings', {
  route: {
    at: 'GET ~/ach/origination-settings',
    summary: 'Read the cutoffs and the window for pass-through files',
    permission: 'origination.read',
  },
  input: {},
  output: settings,
});

export const updateSettings = command('ach.updateOriginationSettings', {
  route: {
    at: 'PATCH ~/ach/origination-settings',
    summary: 'Change the cutoffs or the window for pass-through files',
    permission: 'origination.manage',
  },
  input: settings.partial().shape,
  output: settings,
});
