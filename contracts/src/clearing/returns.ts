import { z } from 'zod';
import { uncovered } from '../deposits/items.ts';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { refusalCode } from '../messages/refusals.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { amountOrZero, money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { outgoingFile } from './documents.ts';
import { fileKind } from './files.ts';
import { itemReason, returnCode } from './formats.ts';
import { position } from './items.ts';

export const decision = z
  .enum(['return', 'pay', 'pay_and_charge', 'courtesy_pay'])
  .describe('`pay` alone has no fee');
export type Decision = z.output<typeof decision>;

/** `uncollected_funds` lacked only what checks on hold would give. `requested` is returned by itself. */
export const exceptionReason = z.union([
  z.enum(['uncollected_funds', 'requested']),
  itemReason,
  refusalCode,
]);
export type ExceptionReason = z.output<typeof exceptionReason>;

/** An item that lacked funds or was rejected, and what is to be done with it. */
export const exception = z.object({
  id,
  itemId: id,
  fileId: id,
  position: z.int(),
  accountNumber: accountNumber.nullable(),
  direction: z.enum(['credit', 'debit']),
  amount: money,
  draftNumber: z.int().nullable(),
  description: z.string(),
  reference: z.string(),
  settlementDate: plainDate,
  rejected: z.boolean().describe("It is in suspense, and never reached the member's account"),
  reason: exceptionReason,
  uncovered: uncovered.nullable().describe('Why no transfer covered it'),
  withinCourtesy: z.boolean(),
  decision,
  fee: money,
  payTo: accountNumber.nullable().describe('Where a rejected item that is paid will post'),
  returnCode: z.string().nullable().describe('In place of the one that its reason would give'),
  remark: z.string().nullable(),
  settled: z.boolean().describe('The decision has been carried out'),
});
export type Exception = z.output<typeof exception>;

const tally = z.object({ itemCount: z.int(), amount: money, fees: money });

export const returnSet = z.object({
  id,
  number: z.int(),
  kind: fileKind,
  status: z.enum(['open', 'finalizing', 'finalized']),
  run: z.int().nullable().describe('Null for an item that was returned by itself'),
  businessDate: plainDate,
  dueOn: plainDate
    .nullable()
    .describe('When its first return is due: for ACH at opening, and for drafts by midnight'),
  finalizeBy: plainDate.nullable().describe('The last banking day that meets `dueOn`'),
  timing: z.enum(['in_time', 'last_day', 'late']).describe('Today, or when it was finalized'),
  finalizedAt: instant.nullable(),
  finalizedBy: z.string().nullable(),
  returned: tally,
  paid: tally,
  files: z.array(outgoingFile.pick({ id: true, name: true, url: true })),
});
export type ReturnSet = z.output<typeof returnSet>;

export const listReturnSets = command('clearing.listReturnSets', {
  route: {
    at: 'GET ~/return-sets',
    summary: 'List pay-or-return sets, newest first',
    permission: 'files.read',
  },
  input: { status: z.enum(['open', 'finalized']).optional(), kind: fileKind.optional(), ...paging },
  output: page(returnSet),
});

export const getReturnSet = command('clearing.getReturnSet', {
  route: {
    at: 'GET ~/return-sets/{id}',
    summary: 'Read a pay-or-return set, with its deadline and totals',
    permission: 'files.read',
    refusals: ['return_set_not_found'],
  },
  input: { id },
  output: returnSet,
});

export const listExceptions = command('clearing.listExceptions', {
  route: {
    at: 'GET ~/return-sets/{id}/items',
    summary: "Read a set's worklist, by account",
    permission: 'files.read',
    refusals: ['return_set_not_found'],
  },
  input: { id, decision: decision.optional(), ...paging },
  output: page(
    exception.extend({
      name: z.string().nullable().describe("The member's"),
      available: money.nullable().describe('Now'),
    }),
  ),
});

const ofTarget = ['account_not_found', 'account_closed'] as const;

export const decideItem = command('clearing.decideItem', {
  route: {
    at: 'PATCH ~/return-sets/{id}/items/{exceptionId}',
    summary: 'Decide to pay or return an item, or change its fee. Nothing moves until finalizing.',
    permission: 'files.post',
    refusals: ['return_set_not_found', 'item_not_found', 'wrong_return_set_status', ...ofTarget],
  },
  input: {
    id,
    exceptionId: id,
    decision: decision.optional(),
    fee: amountOrZero.optional().describe('A new decision brings its own, unless one is given'),
    payTo: accountNumber.optional(),
    returnCode: returnCode.nullable().optional(),
  },
  output: exception,
});

export const finalizeReturnSet = command('clearing.finalizeReturnSet', {
  route: {
    at: 'POST ~/return-sets/{id}/finalize',
    summary: 'Carry out the decisions, charge the fees and write the return file',
    permission: 'files.post',
    refusals: ['return_set_not_found', 'wrong_item_outcome'],
  },
  job: 'brief',
  input: { id },
  output: returnSet,
});

export const payReturnedItem = command('clearing.payReturnedItem', {
  route: {
    at: 'POST ~/return-sets/{id}/items/{exceptionId}/pay',
    summary: 'Pay a debit after all: reverse its return and its fee, and charge the paid fee',
    permission: 'files.reverse',
    refusals: ['return_set_not_found', 'item_not_found', 'wrong_item_outcome', ...ofTarget],
  },
  job: 'brief',
  input: {
    id,
    exceptionId: id,
    reason: text(200),
    fee: amountOrZero.optional(),
    payTo: accountNumber.optional(),
  },
  output: exception,
});

/** The same request again gets the same set. */
export const returnItem = command('clearing.returnItem', {
  route: {
    at: 'POST ~/files/{id}/items/{position}/return',
    summary: 'Return an item that has posted or is in suspense, by itself and with no fee',
    permission: 'files.reverse',
    refusals: [
      ...(['file_not_found', 'item_not_found', 'wrong_item_outcome', 'already_returned'] as const),
      'wrong_return_set_status',
    ],
  },
  job: 'brief',
  input: { id, position, returnCode, remark: text(44).optional() },
  output: returnSet,
});

/** What a set has returned, for whoever writes its return file. */
export const listReturns = command('clearing.listReturns', {
  input: { id, ...paging },
  output: page(exception),
});

/** A decision has been carried out. It has what a notice to the member needs. */
export const itemDecided = event('clearing.item_decided', {
  version: 1,
  data: exception
    .pick({ itemId: true, accountNumber: true, direction: true, amount: true, draftNumber: true })
    .extend({ description: z.string(), reason: exceptionReason, decision, fee: money })
    .extend({ kind: fileKind, returnSetId: id, businessDate: plainDate }),
});

/** The close found a set still open on or after its last day. */
export const returnSetDue = event('clearing.return_set_due', {
  version: 1,
  data: z.object({ id, number: z.int(), kind: fileKind, finalizeBy: plainDate }),
});
