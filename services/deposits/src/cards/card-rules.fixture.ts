import { randomUUID } from 'node:crypto';
import { balancesOf } from '../balances/available.ts';
import { dayOf, FRIDAY as TODAY, gateOver, through } from '../gate/sheet.fixture.ts';
import { authorizing } from './authorize.ts';
import { reversing } from './reverse.ts';

export const CARD = { id: 'card', member: 1001, accountId: 'checking', validThrough: TODAY };

/** The gate's card rules over one member, with no database. */
export function cardholder({ checking = 100_00n, savings, terms, day = dayOf(), member } = {}) {
  // Without savings, the primary share is of a kind that a card cannot ask for.
  const primary = { id: 'savings', suffix: 0, booked: savings ?? 0n };
  if (savings === undefined) primary.kind = 'club';
  const { sheet, pass, lines } = gateOver(
    [{ id: 'checking', booked: checking, terms }, primary],
    day,
    member,
  );
  return {
    sheet,
    lines,
    balances: (kind = 'checking') => Object.values(balancesOf(sheet.account(kind), sheet)),
    send: (message) =>
      pass(
        message.action === 'reverse' ? reversing(message) : authorizing(message),
        through('card'),
      ),
  };
}

export const purchase = (amount, fields = {}) => ({
  ...{ action: 'post', id: randomUUID(), card: CARD, advice: false, amount },
  ...{ direction: 'debit', purpose: 'card_purchase', description: 'Shop', ...fields },
});

export const advice = (amount, fields = {}) => purchase(amount, { advice: true, ...fields });
export const hold = (amount, fields = {}) => purchase(amount, { action: 'hold', ...fields });

export const completion = ({ id }, amount, fields = {}) =>
  advice(amount, { completes: { id }, ...fields });

export const reversal = ({ id }, actualAmount = 0n, fields = {}) => ({
  ...{ action: 'reverse', card: CARD, description: 'Reversal', original: { id }, actualAmount },
  ...fields,
});
