import { z } from 'zod';
import { finding } from '../compliance/index.ts';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { download, page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { entry } from './entries.ts';

export const holdGround = z.enum(['international', 'suspect_credit']);
export type HoldGround = z.output<typeof holdGround>;

export const holdDecision = z
  .enum(['hold', 'approve', 'return', 'block'])
  .describe('`block` puts the money of a sanctioned party in the account for blocked funds');
export type HoldDecision = z.output<typeof holdDecision>;

const holdStatus = z.enum(['held', 'applying', 'applied', 'withdrawn']);

export const screenedParty = finding.extend({
  role: z.enum([
    'originator',
    'originating_bank',
    'receiver',
    'receiving_bank',
    'correspondent_bank',
    'remittance',
  ]),
  name: z.string(),
});
export type ScreenedParty = z.output<typeof screenedParty>;

export const heldEntry = z.object({
  id,
  fileId: id,
  position: z.int(),
  ground: holdGround,
  status: holdStatus,
  decision: holdDecision,
  note: z.string().nullable(),
  decidedBy: z.string().nullable(),
  direction: z.enum(['credit', 'debit']),
  amount: money,
  settlementDate: plainDate,
  returnBy: plainDate.describe('The last day on which its return may be sent'),
  accountNumber: accountNumber.nullable(),
  parties: z.array(screenedParty),
  ach: entry,
});
export type HeldEntry = z.output<typeof heldEntry>;

const group = { settlementDate: plainDate.optional() };

export const listHeldEntries = command('ach.listHeldEntries', {
  route: {
    at: 'GET ~/ach/held-entries',
    summary: 'List the IAT entries and suspect credits that await review, with their screening',
    permission: 'files.read',
  },
  input: { status: holdStatus.default('held'), ...group, ...paging },
  output: page(heldEntry),
});

export const listHeldGroups = command('ach.listHeldGroups', {
  route: {
    at: 'GET ~/ach/held-groups',
    summary: 'Total the held entries by settlement date',
    permission: 'files.read',
  },
  input: {},
  output: page(
    z.object({
      ...{ settlementDate: plainDate, count: z.int(), debit: money, credit: money },
      ...{ possibleHits: z.int(), undecided: z.int() },
    }),
  ),
});

export const extractHeldParties = command('ach.extractHeldParties', {
  route: {
    at: 'GET ~/ach/screening-extract',
    summary: 'Download every party to the held IAT entries, for screening elsewhere',
    permission: 'files.read',
    downloadType: 'text/csv',
  },
  input: group,
  output: download,
});

export const decideHeldEntry = command('ach.decideHeldEntry', {
  route: {
    at: 'PATCH ~/ach/held-entries/{id}',
    summary: 'Save a decision on a held entry. Nothing moves until decisions are applied.',
    permission: 'files.post',
    refusals: ['held_entry_not_found', 'already_decided'],
  },
  input: {
    id,
    decision: holdDecision,
    note: text(200).optional().describe('Needed to block, or to approve what is not found clean'),
  },
  output: heldEntry,
});

export const applyDecisions = command('ach.applyDecisions', {
  route: {
    at: 'POST ~/ach/held-entries/apply',
    summary: 'Carry out the saved decisions, for good',
    permission: 'files.post',
  },
  job: 'brief',
  input: group,
  output: z.object({
    ...{ approved: z.int(), returned: z.int(), blocked: z.int() },
    newHits: z.int().describe('Approved entries that stay held, as the list now has a party'),
    held: z.int(),
  }),
});

/** OFAC must be told of blocked funds within ten business days: 31 CFR 501.603(b)(1). */
export const fundsBlocked = event('ach.funds_blocked', {
  version: 1,
  data: z.object({ heldEntryId: id, fileId: id, position: z.int(), amount: money, on: plainDate }),
});
