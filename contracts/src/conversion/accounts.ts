/** Accounts, and what hangs on them. */
import { z } from 'zod';
import { cardNumber, expiry } from '../cards/cards.ts';
import { changeableTerms } from '../deposits/account-terms.ts';
import { draftNumber, stop } from '../deposits/stops.ts';
import { suffix } from '../members/fields.ts';
import { command } from '../messages/command.ts';
import * as cells from '../tabular/index.ts';
import { accountNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { ACCOUNT_HEADINGS, accountColumn, formerNumber, memberColumn } from './former-numbers.ts';
import { batchOutcome, kind, MAX_BATCH_ROWS } from './kind.ts';
import { balance, lastActivityOn } from './people.ts';

const { choice, date, dollars, identifier, optional, required, whole, words } = cells;
const terms = changeableTerms.shape;

/** Opening balances for the primary shares of members who have just been loaded. */
export const fundPrimaryShares = command('deposits.fundPrimaryShares', {
  input: {
    importId: id,
    rows: z
      .array(
        z.object({
          ...{ line: z.int(), account: accountNumber, balance: money },
          lastActivityOn: plainDate.optional(),
        }),
      )
      .max(MAX_BATCH_ROWS),
  },
  output: batchOutcome,
});

export const accounts = kind('deposits.importAccounts', {
  summary: 'Share accounts, with their balances',
  finds: 'member',
  keeps: ['account'],
  columns: {
    memberNumber: memberColumn,
    accountNumber: optional(ACCOUNT_HEADINGS, identifier(formerNumber), 'On the old system'),
    product: required(
      ['product', 'product code'],
      cells.code(text(40)),
      '`primary_share` is the one that the member already has',
    ),
    balance: required(['balance', 'share balance'], balance),
    suffix: optional(['suffix'], whole(suffix), "The product's first free one by default"),
    openedOn: optional(['open date', 'date opened'], date),
    lastActivityOn,
    nickname: optional(['nickname'], words(terms.nickname.unwrap())),
    lock: optional(['lock'], choice(terms.lock)),
    pledge: optional(['pledge', 'pledged amount'], dollars(terms.pledge)),
  },
  amount: (row) => row.balance,
});

export const cards = kind('cards.importCards', {
  summary: 'Debit and ATM cards',
  finds: 'account',
  columns: {
    accountNumber: accountColumn,
    number: required(['card number', 'card', 'pan'], cells.cardNumber(cardNumber)),
    expiry: required(
      ['expiry', 'expiration', 'expiration date', 'expiry date'],
      cells.month(expiry),
      'MM/YYYY, MM/YY or YYMM',
    ),
  },
  distinct: [{ column: 'number', of: (row) => row.number }],
});

const EXPIRY_HEADINGS = ['expiry date', 'expiration date', 'release date'] as const;

export const holds = kind('deposits.importHolds', {
  summary: 'Holds on funds',
  finds: 'account',
  columns: {
    accountNumber: accountColumn,
    amount: required(['amount', 'hold amount'], dollars(amount)),
    kind: optional(['kind', 'type'], choice(z.enum(['manual', 'check'])), 'Manual by default'),
    description: optional(['description', 'reason'], words(text(80))),
    expiresOn: optional(EXPIRY_HEADINGS, date, 'The funds are free from the start of that day'),
  },
  amount: (row) => row.amount,
});

export const stops = kind('deposits.importStops', {
  summary: 'Stop payments, with no fee',
  finds: 'account',
  columns: {
    accountNumber: accountColumn,
    kind: required(['kind', 'type'], choice(stop.shape.kind)),
    firstNumber: optional(['first number', 'check number', 'draft number'], whole(draftNumber)),
    lastNumber: optional(['last number'], whole(draftNumber)),
    amount: optional(['amount'], dollars(amount)),
    originatorId: optional(
      ['company id', 'originator id'],
      identifier(text(10)),
      "An ACH batch's company identification",
    ),
    description: optional(['description', 'reason'], words(text(80))),
    placedOn: optional(['placed date', 'date placed'], date),
    expiresOn: optional(EXPIRY_HEADINGS, date, 'Six months from its placing for a draft'),
  },
  amount: (row) => row.amount ?? 0n,
});
