import { z } from 'zod';
import { post } from '../deposits/entries.ts';
import { correction, reversal, reversalRequest } from '../deposits/reversals.ts';
import { visit } from '../deposits/visits.ts';
import { command } from '../messages/command.ts';
import { deposit, OBSTACLES, transfer, withdraw } from './transactions.ts';

const OF_A_VISIT = [
  ...OBSTACLES,
  ...['member_not_found', 'payment_stopped', 'account_in_use', 'insufficient_funds'],
] as const;

const OF_A_REVERSAL = [
  ...['transaction_not_found', 'not_reversible', 'already_reversed', 'account_closed'],
  ...['account_locked', 'no_primary_share', 'override_required', 'not_enough_cash'],
] as const;

export const postVisit = command('router.postVisit', {
  route: {
    at: 'POST ~/visits',
    summary: 'Post all that one person does at the counter, as one transaction',
    permission: 'transactions.post',
    creates: true,
    movesMoney: true,
    refusals: OF_A_VISIT,
  },
  input: visit.shape,
  output: post.output,
});

export const reverse = command('router.reverse', {
  route: {
    at: 'POST ~/transactions/{id}/reversal',
    summary: 'Undo every part of a transaction, with its cash and its holds',
    permission: 'transactions.reverse',
    creates: true,
    movesMoney: true,
    refusals: OF_A_REVERSAL,
  },
  input: reversalRequest,
  output: reversal,
});

export const correct = command('router.correct', {
  route: {
    at: 'POST ~/transactions/{id}/correction',
    summary: 'Reverse a transaction and post the right one, together',
    permission: 'transactions.reverse',
    creates: true,
    movesMoney: true,
    refusals: [...OF_A_REVERSAL, ...OF_A_VISIT],
  },
  input: {
    ...reversalRequest,
    replacement: z
      .strictObject({
        deposit: deposit.input.optional(),
        withdrawal: withdraw.input.optional(),
        transfer: transfer.input.optional(),
        visit: visit.optional(),
      })
      .describe('Exactly one of these, written as for its own route'),
  },
  output: correction,
});
