import { randomUUID } from 'node:crypto';
import { systemContext } from '@estes/contracts';
import { balancesOf } from '../accounts/account.ts';
import { Worksheet } from '../gate/worksheet.ts';
import { authorizing } from './authorize.ts';
import { reversing } from './reverse.ts';

const TODAY = '2027-03-05';

export const CARD = { id: 'card', member: 1001, accountId: 'checking', validThrough: TODAY };

const accountOf = (kind, suffix, booked) => ({
  ...{ id: kind, member: 1001, suffix, kind, product: kind, controlAccount: '902000' },
  ...{ openedOn: TODAY, booked, pending: 0n, lastPosting: 0, holds: [] },
});

/** The gate's card rules over one member, with no database. */
export function cardholder({ checking = 100_00n, savings } = {}) {
  const accounts = [accountOf('checking', 70, checking)];
  if (savings !== undefined) accounts.unshift(accountOf('savings', 0, savings));
  const sheet = new Worksheet({
    day: { date: TODAY, postingDate: TODAY, mode: 'online', timeZone: 'UTC', sandbox: false },
    realNow: new Date(`${TODAY}T12:00:00Z`),
    newId: randomUUID,
    memberships: [{ member: 1001, version: 1, accounts }],
  });
  return {
    sheet,
    balances: (kind = 'checking') => Object.values(balancesOf(sheet.account(kind), sheet.now)),
    send(message) {
      const rule = message.action === 'reverse' ? reversing(message) : authorizing(message);
      const { effects, answer } = rule.decide(sheet, systemContext('test'));
      for (const effect of effects) sheet.apply(effect);
      return answer(sheet);
    },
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
