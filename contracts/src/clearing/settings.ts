import { z } from 'zod';
import { command } from '../messages/command.ts';
import { amount, amountOrZero } from '../values/money.ts';

const fee = amountOrZero;

const returnPolicy = z.strictObject({
  overdrafts: z
    .boolean()
    .describe('Without it, a debit that lacks funds is rejected, and no cover is drawn'),
  decidedBy: z
    .enum(['staff', 'defaults'])
    .describe('With `defaults`, a return set is finalized as soon as its run ends'),
  nsfFee: fee.describe('For each item that lacks funds, and is not courtesy paid'),
  transferLimitFee: fee.describe('For each item rejected under Regulation D'),
});

const achPolicy = returnPolicy.extend({
  nextDay: z
    .enum(['after_close', 'during_close', 'by_staff'])
    .describe("When the next day's entries post. `during_close` gives only the credits early."),
});

const draftPolicy = returnPolicy.extend({
  minimum: z
    .strictObject({ amount, suffixes: z.array(z.int().min(0).max(99)).min(1).max(100), fee })
    .nullable()
    .describe('A smaller draft on one of those suffixes is rejected'),
});

const general = {
  dailyFeeLimit: z
    .int()
    .min(0)
    .max(999)
    .nullable()
    .describe("How many of an account's items on one date get a fee by default"),
  reportRetention: z.enum([
    ...(['day', 'week', 'two_weeks', 'month', 'two_months', 'year', 'two_years'] as const),
    'unlimited',
  ]),
  pickUp: z
    .enum(['upload', 'balance', 'post'])
    .describe('How far a file from the exchange folder is taken'),
};

export const settings = z.object({ ach: achPolicy, drafts: draftPolicy, ...general });
export type Settings = z.output<typeof settings>;

export const getSettings = command('clearing.getSettings', {
  route: {
    at: 'GET ~/file-settings',
    summary: "Read the credit union's rules for posting files and returning items",
    permission: 'files.read',
  },
  input: {},
  output: settings,
});

export const updateSettings = command('clearing.updateSettings', {
  route: {
    at: 'PATCH ~/file-settings',
    summary: 'Change rules for files. They apply to the next posting run.',
    permission: 'settings.manage',
  },
  input: {
    ach: achPolicy.partial().optional(),
    drafts: draftPolicy.partial().optional(),
    ...z.object(general).partial().shape,
  },
  output: settings,
});
