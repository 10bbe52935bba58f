import { z } from 'zod';
import { declineReason } from '../deposits/card-decisions.ts';
import { entryStatus } from '../deposits/entries.ts';
import { command } from '../messages/command.ts';
import { amount, amountOrZero, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { cardNumber, expiry } from './cards.ts';

const answer = z.object({
  id: id.optional().describe('Names it in a completion or a reversal. An inquiry has none.'),
  approved: z.boolean(),
  responseCode: z.string().describe('As in field 39 of ISO 8583: `00` approves'),
  declineReason: declineReason.optional(),
  approvalCode: z.string().optional(),
  transactionId: id.optional().describe("Its id in the account's history, when money moved"),
  status: entryStatus.optional(),
  businessDate: plainDate.optional(),
  balance: money.optional(),
  available: money.optional(),
});
export type AuthorizationAnswer = z.output<typeof answer>;

export const authorize = command('cards.authorize', {
  route: {
    at: 'POST ~/authorizations',
    summary: 'Decide a card transaction. A decline is an answer, not a refusal.',
    permission: 'cards.authorize',
    movesMoney: true,
  },
  input: {
    cardNumber,
    kind: z.enum(['purchase', 'withdrawal', 'hold', 'refund', 'inquiry']).default('purchase'),
    amount: amountOrZero.optional().describe('Required, except for an inquiry'),
    expiry: expiry.optional().describe("When given, it must be the card's"),
    description: text(80).optional().describe("Shown in history: usually the merchant's name"),
  },
  output: answer,
});

export const completeAuthorization = command('cards.completeAuthorization', {
  route: {
    at: 'POST ~/authorizations/{id}/completions',
    summary: 'Release a hold and post its final amount, whatever the funds',
    permission: 'cards.authorize',
    movesMoney: true,
    refusals: ['authorization_not_found'],
  },
  input: { id, amount: amount.optional().describe('What is left of the hold by default') },
  output: answer,
});

export const reverseAuthorization = command('cards.reverseAuthorization', {
  route: {
    at: 'POST ~/authorizations/{id}/reversals',
    summary: 'Undo an authorization or its completion, in whole or in part',
    permission: 'cards.authorize',
    movesMoney: true,
    refusals: ['authorization_not_found'],
  },
  input: {
    id,
    amount: amount.optional().describe('The part to undo. All that is left by default.'),
  },
  output: answer,
});
