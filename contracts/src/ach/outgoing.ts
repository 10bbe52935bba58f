/** What the credit union sends back about the entries that it receives. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { nothing, page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { routingNumber } from '../values/routing-number.ts';
import { id, text } from '../values/text.ts';

export const outgoingKind = z.enum(['return', 'dishonor', 'contest', 'change', 'refused_change']);
export type OutgoingKind = z.output<typeof outgoingKind>;

const outgoingStatus = z.enum(['pending', 'sent']);
const returnCode = z.string().regex(/^R\d\d$/, 'must be a return reason code such as R06');
const sentFile = z.object({ name: z.string(), url: z.string() });

export const outgoingEntry = z.object({
  id,
  kind: outgoingKind,
  code: z.string(),
  meaning: z.string(),
  status: outgoingStatus,
  fileId: id.describe('Of the entry that it answers'),
  position: z.int(),
  originalTrace: z.string(),
  accountNumber: accountNumber.nullable(),
  amount: money,
  sendBy: plainDate.nullable().describe('Null where the two institutions agree on the time'),
  statementSignedOn: plainDate.nullable(),
  sentOn: plainDate.nullable(),
  late: z.boolean(),
  traceNumber: z.string().nullable(),
  file: sentFile.nullable(),
});
export type OutgoingEntry = z.output<typeof outgoingEntry>;

const itemId = id.describe("An item's, which is also its transaction's");
const ofReturns = [
  'item_not_found',
  'wrong_item_outcome',
  'wrong_return_set_status',
  'already_returned',
  'code_not_allowed',
  'deadline_passed',
] as const;

export const returnEntry = command('ach.returnEntry', {
  route: {
    at: 'POST ~/ach/entries/{id}/return',
    summary: 'Undo an entry that has posted, and send its return',
    permission: 'files.reverse',
    creates: true,
    movesMoney: true,
    refusals: ofReturns,
  },
  input: {
    id: itemId,
    code: returnCode,
    information: text(34).optional(),
    dateOfDeath: plainDate.optional().describe('For R14 and R15. The one on record by default.'),
    notifiedOn: plainDate
      .optional()
      .describe('For R06 and R23: when the request or the refusal came. Today by default.'),
  },
  output: outgoingEntry,
});

export const CLAIM_CODES = {
  not_authorized: 'R10',
  not_as_authorized: 'R11',
  authorization_revoked: 'R07',
  corporate_debit: 'R05',
  check_also_paid: 'R37',
  improper_represented_check: 'R51',
  represented_check_also_paid: 'R53',
} as const;

export const claimEntry = command('ach.claimEntry', {
  route: {
    at: 'POST ~/ach/entries/{id}/claim',
    summary: "Recredit a debit on the member's signed statement, and send its return",
    permission: 'transactions.reverse',
    creates: true,
    movesMoney: true,
    refusals: ofReturns,
  },
  input: {
    id: itemId,
    reason: z.enum(Object.keys(CLAIM_CODES) as (keyof typeof CLAIM_CODES)[]),
    signedOn: plainDate.describe('The date of the written statement of unauthorized debit'),
    information: text(34).optional(),
    stopFuture: z.boolean().default(false).describe("Also stop the company's debits, with no fee"),
  },
  output: outgoingEntry,
});

export const correction = z.object({
  accountNumber: accountNumber.optional(),
  routingNumber: routingNumber.optional(),
  accountKind: z.enum(['checking', 'savings', 'loan']).optional(),
  identification: z
    .string()
    .regex(/^[!-~][ -~]{0,21}$/, 'must be up to 22 plain characters')
    .optional(),
});
export type Correction = z.output<typeof correction>;

export const notifyOfChange = command('ach.notifyOfChange', {
  route: {
    at: 'POST ~/ach/entries/{id}/change',
    summary: 'Queue a notification of change. The entry itself stands.',
    permission: 'files.post',
    creates: true,
    refusals: [
      'item_not_found',
      'wrong_item_outcome',
      'already_decided',
      'code_not_allowed',
      'deadline_passed',
    ],
  },
  input: { id: itemId, ...correction.shape },
  output: outgoingEntry,
});

export const listOutgoingEntries = command('ach.listOutgoingEntries', {
  route: {
    at: 'GET ~/ach/outgoing-entries',
    summary: 'List returns and notifications of change, newest first',
    permission: 'files.read',
  },
  input: { status: outgoingStatus.optional(), kind: outgoingKind.optional(), ...paging },
  output: page(outgoingEntry),
});

export const sendPending = command('ach.sendPending', {
  route: {
    at: 'POST ~/ach/outgoing-entries/send',
    summary: 'Send the notifications of change that are queued, without waiting for the close',
    permission: 'files.post',
  },
  job: 'brief',
  input: {},
  output: z.object({ sent: z.int(), files: z.array(sentFile) }),
});

/** Refuses a code that does not suit the entry, or whose time has run out. */
export const admitReturn = command('ach.admitReturn', {
  input: { fileId: id, position: z.int(), returnCode: z.string() },
  output: nothing,
});

/** Writes the return file of a finalized set. Safe to repeat. */
export const writeReturns = command('ach.writeReturns', {
  input: { returnSetId: id },
  output: nothing,
});

/** Regulation E has the member told of the outcome: 12 CFR 1005.11(c)(1). */
export const claimRecredited = event('ach.claim_recredited', {
  version: 1,
  data: z.object({ fileId: id, position: z.int(), code: z.string(), accountNumber, amount: money }),
});

/** The close's step, so that nothing that is queued misses its deadline. */
export const sendAtClose = command('ach.sendAtClose', {
  input: { date: plainDate },
  output: sendPending.output,
});
