import { z } from 'zod';
import { command } from '../messages/command.ts';
import { text } from '../values/text.ts';
import { distinct, optional } from './fields.ts';
import { feeExemptions } from './profile.ts';

const choices = (most: number, length = 40): z.ZodArray<z.ZodString> =>
  z.array(text(length)).max(most).refine(distinct, 'must not repeat');

const settings = z.object({
  automaticNumbering: z.boolean().describe('Otherwise staff give each member number'),
  heardAboutUs: choices(50),
  eligibilityReasons: choices(12),
  customFieldTitles: choices(10),
  memberClasses: z
    .array(z.strictObject({ code: text(1), title: text(40) }))
    .max(60)
    .refine((classes) => distinct(classes.map(({ code }) => code)), 'must not repeat a code'),
  feeExemptions: feeExemptions.describe('Those that a new member begins with'),
  dueDiligenceQuestions: choices(30, 200).describe('Each must be answered at every opening'),
  agreementForm: z
    .array(z.union([z.literal(''), text(500)]))
    .min(1)
    .max(500)
    .describe('Its lines, with blanks such as {{name}}'),
});
export type Settings = z.output<typeof settings>;

export const getSettings = command('members.getSettings', {
  route: {
    at: 'GET ~/membership-settings',
    summary: 'Read how the credit union opens memberships',
    permission: 'members.review',
  },
  input: {},
  output: settings,
});

export const updateSettings = command('members.updateSettings', {
  route: {
    at: 'PATCH ~/membership-settings',
    summary: 'Change how the credit union opens memberships',
    permission: 'members.configure',
  },
  input: optional(settings.shape),
  output: settings,
});
