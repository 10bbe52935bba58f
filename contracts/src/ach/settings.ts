import { z } from 'zod';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { optional } from '../members/fields.ts';
import { command } from '../messages/command.ts';
import { amount } from '../values/money.ts';
import { routingNumber } from '../values/routing-number.ts';
import { text } from '../values/text.ts';

export const settings = z.object({
  splits: z
    .enum(['direct', 'through_residual', 'none'])
    .describe(
      '`through_residual` deposits the whole credit first. `none` ignores cross references.',
    ),
  loanSplits: z.boolean().describe('A portion may pay a loan. Each balancing may say otherwise.'),
  ledgerAccounts: z
    .array(ledgerAccount)
    .max(100)
    .describe('Those that an entry with a general ledger code may post to'),
  editReport: z.strictObject({
    allCredits: z.boolean().describe('List every credit that has no cross reference'),
    savingsCodes: z.boolean().describe('List debits with a savings code and a MICR number'),
    names: z.boolean().describe("List entries whose name is no owner's"),
  }),
  suspectCredits: z
    .strictObject({
      least: amount.describe('Smaller credits are not examined'),
      newAccountDays: z.int().min(0).max(365),
      hold: z.boolean().describe('Hold them for review, rather than post and report them'),
    })
    .nullable(),
  sameDayLimit: amount.describe('The most that one entry may be and still settle on the same day'),
  reviewedBy: z.enum(['credit_union', 'bureau']).describe('Who decides on held entries'),
  operator: z
    .strictObject({ routingNumber, name: text(23) })
    .describe('Whom outgoing files are addressed to'),
});
export type Settings = z.output<typeof settings>;

export const getSettings = command('ach.getSettings', {
  route: { at: 'GET ~/ach/settings', summary: 'Read the ACH settings', permission: 'files.read' },
  input: {},
  output: settings,
});

export const updateSettings = command('ach.updateSettings', {
  route: {
    at: 'PATCH ~/ach/settings',
    summary: 'Change the ACH settings, for files that have yet to be balanced',
    permission: 'settings.manage',
  },
  input: optional(settings.shape),
  output: settings,
});
