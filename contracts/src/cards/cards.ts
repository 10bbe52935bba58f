import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { download, page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { instant } from '../values/plain-date.ts';
import { id } from '../values/text.ts';

/** The check digit is not tested, since processors' test cards often lack a right one. */
export const cardNumber = z
  .string()
  .regex(/^\d{12,19}$/, 'must be 12 to 19 digits')
  .meta({ examples: ['4000001234567899'] });

export const expiry = z
  .string()
  .regex(/^\d\d(0[1-9]|1[0-2])$/, 'must be a year and month written YYMM')
  .describe('The card is good through the last day of this month')
  .meta({ examples: ['3012'] });

const card = z.object({ id, last4: z.string(), expiry, accountNumber, issuedAt: instant });
export type CardView = z.output<typeof card>;

export const issueCard = command('cards.issueCard', {
  route: {
    at: 'POST ~/cards',
    summary: 'Put a card on an account',
    permission: 'cards.issue',
    creates: true,
    refusals: ['account_not_found', 'card_exists'],
  },
  input: { number: cardNumber, expiry, accountNumber },
  output: card,
});

export const getCard = command('cards.getCard', {
  route: {
    at: 'GET ~/cards/{id}',
    summary: 'Read a card',
    permission: 'accounts.read',
    refusals: ['card_not_found'],
  },
  input: { id },
  output: card,
});

export const listCards = command('cards.listCards', {
  route: {
    at: 'GET ~/members/{number}/cards',
    summary: "List a member's cards, oldest first",
    permission: 'accounts.read',
    refusals: ['member_not_found'],
  },
  input: { number: memberNumber, ...paging },
  output: page(card),
});

/** The member whose card has this number, if there is one. */
export const findCardholders = command('cards.findCardholders', {
  input: { cardNumber },
  output: z.array(memberNumber),
});

export const cardIssued = event('cards.card_issued', {
  version: 1,
  data: z.object({ id, accountId: id, accountNumber }),
});

export const getPositiveFile = command('cards.getPositiveFile', {
  route: {
    at: 'GET ~/positive-file',
    summary: 'Download the balances of accounts with cards, for a processor to stand in on',
    permission: 'cards.authorize',
    downloadType: 'text/plain; charset=us-ascii',
  },
  input: {},
  output: download,
});

/** Puts a page of cards, and their balances, into Redis, where stand-in will look for them. */
export const copyCards = command('cards.copyCards', {
  input: { afterMember: z.int() },
  output: z.object({ lastMember: memberNumber.optional().describe('Absent after the last page') }),
});
