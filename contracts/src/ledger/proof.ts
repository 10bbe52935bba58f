import { z } from 'zod';
import { command } from '../messages/command.ts';
import { parkedEvent, serviceName } from '../messages/runtime.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { ledgerAccount } from './default-accounts.ts';

export const MAX_DIFFERENCES_OF_A_KIND = 100;

const detail = z.string().describe('The difference in a sentence');
const sides = z.object({ debits: money, credits: money });
const ofEntry = {
  source: serviceName,
  entryId: id,
  businessDate: plainDate,
  amount: money.describe('The sum of its debits'),
  detail,
};

const difference = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('account_balance'),
    accountNumber,
    figure: z.enum(['balance', 'pending', 'postings']),
    stated: money,
    computed: money,
    detail,
  }),
  z.object({
    kind: z.literal('dropped_event'),
    position: z.int().nullable().describe('Null when it is one of several gone from the outbox'),
    ...ofEntry,
  }),
  z.object({ kind: z.literal('altered_entry'), position: z.int(), ...ofEntry }),
  z.object({ kind: z.literal('unknown_entry'), position: z.int(), ...ofEntry }),
  parkedEvent.extend({ kind: z.literal('parked_event'), detail }),
  z.object({
    kind: z.literal('control_account'),
    ledgerAccount,
    ledger: money,
    members: money,
    detail,
  }),
  z.object({
    kind: z.literal('clearing_account'),
    ledgerAccount,
    ledger: money,
    inFlight: money,
    detail,
  }),
  z.object({
    kind: z.literal('branch_cash'),
    branch: z.int(),
    ledgerAccount,
    ledger: money,
    tills: money,
    detail,
  }),
  z.object({
    kind: z.literal('daily_total'),
    ledgerAccount,
    businessDate: plainDate,
    stated: sides,
    computed: sides,
    detail,
  }),
  z.object({
    kind: z.literal('entry_count'),
    source: serviceName,
    booked: z.int(),
    journaled: z.int(),
    detail,
  }),
  z.object({
    kind: z.literal('ledger_ahead'),
    source: serviceName,
    position: z.int(),
    head: z.int(),
    detail,
  }),
]);
export type Difference = z.output<typeof difference>;

const control = z.object({
  ledgerAccount,
  title: z.string(),
  ledger: money.describe('Positive when owed to members, or by them on loans'),
  members: money.describe('The booked balances under it'),
});
export type Control = z.output<typeof control>;

const cash = z.object({
  branch: z
    .int()
    .nullable()
    .describe('Null for cash that was posted at no branch, and is in no till'),
  ledgerAccount,
  ledger: money,
  tills: money.describe('The booked cash of the drawers, or of the vault'),
});
export type Cash = z.output<typeof cash>;

const reconcilingItem = z.object({
  kind: z.enum(['unbooked_entries', 'transfers_in_flight']),
  entries: z.int().optional(),
  amount: money.describe("Their net effect on members' shares, or on the loan clearing account"),
  detail: z.string(),
});
export type ReconcilingItem = z.output<typeof reconcilingItem>;

export const prove = command('ledger.prove', {
  route: {
    at: 'GET ~/ledger/proof',
    summary: "Prove the general ledger against members' balances, and name what differs",
    permission: 'ledger.read',
  },
  input: {},
  output: z.object({
    balanced: z.boolean(),
    businessDate: plainDate,
    position: z.int().describe('The event of `deposits` at which both sides were compared'),
    entries: z.int().describe('Entries in the journal at that position'),
    controls: z.array(control),
    cash: z.array(cash),
    differences: z.array(difference).describe(`At most ${MAX_DIFFERENCES_OF_A_KIND} of each kind`),
    reconcilingItems: z.array(reconcilingItem),
  }),
});
