/** The insurers who send files of premiums. */
import { z } from 'zod';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { page } from '../messages/shapes.ts';
import { text } from '../values/text.ts';
import { arrangement } from './arrangements.ts';

const PREMIUMS_PAYABLE = '801600';

export const insuranceFeedName = z
  .string()
  .regex(/^[A-Za-z\d][\w-]{0,19}$/, 'must be up to 20 letters, digits and hyphens')
  .toLowerCase();
const feed = insuranceFeedName;

export const insuranceCover = z
  .enum(['family_group_life', 'auto', 'cancer', 'accident', 'other', 'credit_liability', 'life'])
  .describe('The last two are added to a loan. The rest are withdrawn from a share.');
export type InsuranceCover = z.output<typeof insuranceCover>;

const feedTerms = {
  name: text(60).describe("Members see it as the premium's description"),
  cover: insuranceCover,
  ledgerAccount: ledgerAccount.default(PREMIUMS_PAYABLE).describe('What the insurer is owed'),
  postTo: z.enum(['main_office', 'member_branch']).default('main_office'),
  ...arrangement,
};

export const insuranceFeed = z.object({ feed: z.string(), ...feedTerms });
export type InsuranceFeed = z.output<typeof insuranceFeed>;

export const setInsuranceFeed = command('clearing.setInsuranceFeed', {
  route: {
    at: 'PUT ~/insurance-feeds/{feed}',
    summary: "Add or replace an insurer's feed of premiums, with the layout of its files",
    permission: 'settings.manage',
    refusals: ['too_many_senders'],
  },
  input: { feed, ...feedTerms },
  output: insuranceFeed,
});

export const listInsuranceFeeds = command('clearing.listInsuranceFeeds', {
  route: {
    at: 'GET ~/insurance-feeds',
    summary: "List the insurers' feeds",
    permission: 'files.read',
  },
  input: {},
  output: page(insuranceFeed),
});

export const removeInsuranceFeed = command('clearing.removeInsuranceFeed', {
  route: {
    at: 'DELETE ~/insurance-feeds/{feed}',
    summary: "Remove an insurer's feed",
    permission: 'settings.manage',
    refusals: ['sender_not_found'],
  },
  input: { feed },
  output: insuranceFeed,
});
