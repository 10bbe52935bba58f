/** What credit insurance and debt protection cost, and the codes that buy them. */
import { z } from 'zod';
import { amountOrZero } from '../values/money.ts';
import { text } from '../values/text.ts';
import { code } from './terms.ts';

export const MAX_INSURED_MONTHS = 120;

export const insuranceCode = z.int().min(1).max(999);

const RATE = 'must be dollars under 100 with at most four places, such as "0.57"';
const rate = z.string(RATE).regex(/^\d{1,2}(\.\d{1,4})?$/, RATE);
const age = z.int().min(0).max(120).optional();
const limit = amountOrZero.default(0n).describe('0.00 is no limit');

const tariff = z
  .strictObject({
    title: text(40),
    codes: z.array(insuranceCode).max(50),
    rate: rate.optional().describe('For a month'),
    per: z.literal([1000, 10000]).default(1000),
    termRates: z
      .array(rate)
      .length(MAX_INSURED_MONTHS)
      .optional()
      .describe('Closed-end disability: the rate for a term of 1 month, of 2, and so on'),
    minAge: age.describe('When the cover begins'),
    maxAge: age.describe('The last age that is billed'),
  })
  .refine((its) => !its.rate || !its.termRates, 'must not have both rate and termRates')
  .refine(
    ({ minAge = 0, maxAge = Infinity }) => minAge <= maxAge,
    'must not have a minAge above its maxAge',
  );
export type Tariff = z.output<typeof tariff>;

const covers = z.strictObject({ single: tariff.optional(), joint: tariff.optional() });

export const risk = z.enum(['life', 'disability']);
export type Risk = z.output<typeof risk>;

export const insurancePlan = z
  .strictObject({
    code,
    debtProtection: z.int().min(1).max(7).optional().describe('Its type. Without one, insurance.'),
    compute: z.boolean().default(true),
    lifeLimit: limit,
    disabilityLimit: limit,
    paymentLimit: limit,
    life: covers.default({}).describe('Debt protection is priced here, whatever it covers'),
    disability: covers.default({}),
    retiredCodes: z.array(insuranceCode).max(200).default([]).describe('Billed, and not sold'),
  })
  .refine(
    ({ life }) => !life.single?.termRates && !life.joint?.termRates,
    'must have termRates only for disability',
  )
  .refine(
    (plan) => !plan.debtProtection || !(plan.disability.single ?? plan.disability.joint),
    'must price debt protection under life',
  )
  .refine(
    (plan) =>
      [plan.life, plan.disability].every(
        ({ single, joint }) => !single?.codes.some((each) => joint?.codes.includes(each)),
      ),
    'must not have a code that buys both the single and the joint cover',
  );
export type InsurancePlan = z.output<typeof insurancePlan>;

export function codesOf({ life, disability }: InsurancePlan): number[] {
  const tariffs = [life.single, life.joint, disability.single, disability.joint];
  return [...new Set(tariffs.flatMap((each) => each?.codes ?? []))];
}

export function shareNoCode(plans: readonly InsurancePlan[]): boolean {
  const all = plans.flatMap(codesOf);
  return new Set(all).size === all.length;
}
