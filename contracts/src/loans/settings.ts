import { z } from 'zod';
import { command } from '../messages/command.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { plainDate } from '../values/plain-date.ts';
import { text } from '../values/text.ts';
import { points, score } from './details.ts';
import { escrowPayee } from './escrow-payees.ts';
import { insurancePlan, shareNoCode } from './insurance-plans.ts';
import { code } from './terms.ts';

export const dayOfMonth = z.int().min(1).max(31).describe('A month that lacks it uses its last');

/** A list in which no two items have the same `key`. */
export function keyedList<Item extends z.ZodObject>(
  item: Item,
  key: keyof z.output<Item> & string,
  most: number,
): z.ZodArray<Item> {
  const differ = (all: z.output<Item>[]): boolean =>
    new Set(all.map((each) => each[key])).size === all.length;
  return z.array(item).max(most).refine(differ, `must differ in ${key}`);
}

const ceiling = z.strictObject({
  from: plainDate,
  general: percent,
  paydayAlternative: percent,
  military: percent.describe('With fees and credit insurance included'),
  activeDuty: percent,
});
export type Ceiling = z.output<typeof ceiling>;

export const lateFeePlan = z
  .strictObject({
    code,
    graceDays: z.int().min(0).max(60).default(10),
    basis: z
      .enum(['flat', 'payment', 'unpaid_part', 'interest_due', 'wisconsin'])
      .describe('What `percent` is taken of'),
    amount: amount.optional().describe('For `flat`'),
    percent: percent.optional(),
    minimum: amountOrZero.default(0n),
    maximum: amount.nullable().default(null),
    from: plainDate.optional().describe('No earlier due date is charged. Today by default.'),
  })
  .refine(
    (plan) => (plan.basis === 'flat') === (plan.amount !== undefined),
    'must have an amount if it is flat, and not otherwise',
  )
  .refine(
    (plan) => (plan.basis === 'flat') === (plan.percent === undefined),
    'must have a percent unless it is flat',
  )
  .refine(
    ({ minimum, maximum }) => maximum === null || minimum <= maximum,
    'must not have a minimum above its maximum',
  );
export type LateFeePlan = z.output<typeof lateFeePlan>;

const index = z.strictObject({
  code,
  values: keyedList(z.strictObject({ from: plainDate, rate: percent }), 'from', 500),
});

const cap = points.refine((text) => !text.startsWith('-'), 'must not be negative');

const ratePlan = z.strictObject({
  code,
  index: code,
  offset: points.default('0'),
  changes: z
    .enum(['with_index', 'monthly', 'quarterly', 'semiannually', 'annually', 'on_anniversary'])
    .describe('On the first of the calendar period, or on the anniversary of the first payment'),
  floor: percent.default('0'),
  ceiling: percent.nullable().default(null),
  changeCap: cap.nullable().default(null).describe('Points, up or down'),
  yearlyCap: cap.nullable().default(null).describe('From the rate at the last anniversary'),
  lifetimeCap: cap.nullable().default(null).describe('From the original rate'),
});
export type RatePlan = z.output<typeof ratePlan>;

const label = z.strictObject({ code: z.int().min(1).max(99), name: text(40) });
const days = z.int().min(1).max(999);
const monthly = z.union([z.literal('never'), dayOfMonth]);

export const settings = z.object({
  ceilings: keyedList(ceiling, 'from', 50).min(1).describe('Each holds until the next'),
  lateFeePlans: keyedList(lateFeePlan, 'code', 20),
  indexes: keyedList(index, 'code', 20),
  ratePlans: keyedList(ratePlan, 'code', 50),
  riskBasedLending: z.boolean(),
  scoreBands: keyedList(z.strictObject({ grade: text(2), from: score }), 'from', 20),
  transfersOn: z
    .union([z.enum(['due_dates', 'never']), dayOfMonth])
    .describe('When the close makes scheduled transfers'),
  delinquentTransfersOn: z.union([z.enum(['every_day', 'never']), dayOfMonth]),
  delinquentTransfersAfterDays: days,
  nonAccrualAfterDays: days,
  closedEndChargeOffDays: days.describe('Days late at which a loan is listed for charge-off'),
  openEndChargeOffDays: days,
  securityCodes: keyedList(label, 'code', 40),
  purposeCodes: keyedList(label, 'code', 40),

  insurancePlans: keyedList(insurancePlan, 'code', 50).refine(
    shareNoCode,
    'must not share an insurance code',
  ),
  premiumsOn: monthly.describe('When the close bills insurance on outstanding balances'),
  premiumsWithInterestOn: monthly.describe('The same, on balances plus interest'),
  debtProtectionOn: monthly,
  premiumsPostTo: z.enum(['main_office', 'member_branch']),

  escrowPayees: keyedList(escrowPayee, 'code', 500),
  escrowAtClose: z.boolean().describe('The close pays bills, analyzes and refunds'),
  escrowLeadDays: z.int().min(0).max(60).describe('A bill is paid this long before it is due'),
  escrowShortageMonths: z.int().min(12).max(60),
  escrowAsksSmallShortages: z.boolean().describe("One under a month's escrow is not spread"),
  escrowRefundAfterDays: z.int().min(0).max(20).describe('From payoff'),
  escrowWording: z.strictObject({ tax: text(500), insurance: text(500) }).describe('Of a shortage'),
});
export type Settings = Readonly<z.output<typeof settings>>;

export const getSettings = command('loans.getSettings', {
  route: {
    at: 'GET ~/loan-settings',
    summary: "Read the credit union's rules for loans",
    permission: 'accounts.read',
  },
  input: {},
  output: settings,
});

export const updateSettings = command('loans.updateSettings', {
  route: {
    at: 'PATCH ~/loan-settings',
    summary: 'Change rules for loans. A list that is given replaces the old one.',
    permission: 'settings.manage',
  },
  input: settings.partial().shape,
  output: settings,
});
