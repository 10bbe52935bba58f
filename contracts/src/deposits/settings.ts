import { z } from 'zod';
import { command } from '../messages/command.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { plainDate } from '../values/plain-date.ts';
import { text } from '../values/text.ts';
import { courtesyLimit, courtesyStatus, coverage } from './overdraft.ts';

const fee = amountOrZero;
const dayOfMonth = z.int().min(1).max(31);

const yearOfLimits = z.strictObject({
  year: z.int().min(1970).max(2198),
  ...{ ira: amount, iraCatchUp: amountOrZero, sep: amount, coverdell: amount },
  ...{ hsaSingle: amount, hsaFamily: amount, hsaCatchUp: amountOrZero },
  filingDate: plainDate.optional().describe("If the IRS has postponed that year's"),
});

const taxes = z.strictObject({
  backupRate: percent.describe('Of backup withholding'),
  federalRate: percent.describe('Withheld from an IRA distribution, unless the member elects'),
  stateRate: percent,
  years: z
    .array(yearOfLimits)
    .max(20)
    .refine(
      (all) => new Set(all.map(({ year }) => year)).size === all.length,
      'must differ in year',
    )
    .describe('Contribution limits, which add to or replace those that Estes comes with'),
});

const minimum = z.strictObject({
  amount: amountOrZero.refine((cents) => cents <= 99_00n, 'must be at most 99.00'),
  appliesTo01: z.boolean().describe('Suffix 01 keeps it too, as well as 00'),
});

const reserve = z.strictObject({
  method: z.enum(['none', 'calendar', 'biweekly_payroll', 'weekly_payroll', 'chosen_days']),
  days: z.array(dayOfMonth).length(4).describe('For `chosen_days`: each adds a quarter'),
});

const controls = z.strictObject({
  dormantAfterMonths: z.int().min(1).max(999).nullable(),
  delinquentAfterDays: z.int().min(1).max(999).nullable(),
  monthlyTransferLimit: z.int().min(0).max(999).nullable().describe('Regulation D'),
});

const checkHolds = z.strictObject({
  policy: z.enum(['case_by_case', 'always']).describe('Whether a check is held unless it says so'),
  earlyRelease: z.boolean().describe("Frees each held check's next-day amount at once"),
});

const cardHolds = z.strictObject({
  days: z.int().min(1).max(30).describe('Calendar days that one lasts if it is not completed'),
});

const itemKind = z.enum(['drafts', 'ach', 'cards']);
export type ItemKind = z.output<typeof itemKind>;

const overdraft = z.strictObject({
  defaultCoverage: coverage,
  covers: z.array(itemKind).max(3).describe('The items that transfers cover'),
  suffixes: z.array(z.int().min(0).max(99)).max(100).nullable().describe('Null for all'),
  transferStep: amount.nullable().describe('Transfers are multiples of it. Null for exact.'),
  transferFee: fee,
  advanceStep: amount.nullable().describe('The same two, for cover from a line of credit'),
  advanceFee: fee,
  chargeOffAfterDays: z.int().min(1).max(999).nullable().describe('Calendar days overdrawn'),
});

const overdrawnStep = z.strictObject({
  day: z.int().min(1).max(999).describe('Business days overdrawn'),
  fee: fee.default(0n),
});

const courtesyPay = z.strictObject({
  name: text(30).describe('What members see it called'),
  scope: z.enum(['all', 'checking', 'none']),
  cards: z.boolean().describe('Whether it pays the card debits of accounts that opted in'),
  newMemberStatus: courtesyStatus,
  limit: courtesyLimit.describe('For a member who has none, and whose class has none'),
  classLimits: z.array(z.strictObject({ memberClass: text(1), limit: courtesyLimit })).max(64),
  fees: z.strictObject({ drafts: fee, ach: fee, cards: fee }).describe('For each item paid'),
  steps: z
    .array(overdrawnStep)
    .max(12)
    .refine((all) => new Set(all.map(({ day }) => day)).size === all.length, 'must differ in day'),
  suspendAfterDays: z.int().min(1).max(999).nullable(),
});

const counter = z.strictObject({
  backdatingDays: z.int().min(0).max(365).describe('How far back an effective date may be'),
  approveEveryReversal: z.boolean().describe("Even a teller's own, on the same day"),
  differenceLimit: amountOrZero
    .nullable()
    .describe('A till over or short by more needs an override'),
  receiptMessage: text(240).nullable(),
  itemsEndDormancy: z
    .boolean()
    .describe("Cashed checks and miscellaneous items count as use of the member's primary share"),
});

const stops = z.strictObject({ fee });
const sweeps = z.strictObject({ enabled: z.boolean() });

export const settings = z.object({
  taxes,
  ...{ minimum, reserve, controls, checkHolds, overdraft, courtesyPay, stops, sweeps },
  counter,
  cardHolds,
});
export type Settings = z.output<typeof settings>;

export const getSettings = command('deposits.getSettings', {
  route: {
    at: 'GET ~/share-settings',
    summary: "Read the credit union's rules for share accounts",
    permission: 'accounts.read',
  },
  input: {},
  output: settings,
});

export const updateSettings = command('deposits.updateSettings', {
  route: {
    at: 'PATCH ~/share-settings',
    summary: 'Change rules for share accounts. They apply to the next posting.',
    permission: 'settings.manage',
  },
  input: {
    taxes: taxes.partial().optional(),
    minimum: minimum.partial().optional(),
    reserve: reserve.partial().optional(),
    controls: controls.partial().optional(),
    checkHolds: checkHolds.partial().optional(),
    cardHolds: cardHolds.partial().optional(),
    overdraft: overdraft.partial().optional(),
    courtesyPay: courtesyPay.partial().optional(),
    counter: counter.partial().optional(),
    stops: stops.partial().optional(),
    sweeps: sweeps.partial().optional(),
  },
  output: settings,
});
