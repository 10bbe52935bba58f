import { randomUUID } from 'node:crypto';
import { isRefusal, systemContext } from '@estes/contracts';
import { Worksheet } from './worksheet.ts';

export const FRIDAY = '2027-03-05';
export const MONDAY = '2027-03-08';
export const NOON = new Date(`${FRIDAY}T12:00:00Z`);

export const dayOf = (fields = {}) => ({
  ...{ date: FRIDAY, postingDate: FRIDAY, mode: 'online', timeZone: 'UTC', sandbox: false },
  ...{ version: 1, ...fields },
});

export const CLOSING = dayOf({ mode: 'after_hours', postingDate: MONDAY });

export const holdOf = (amount, expiresAt = null) => ({
  ...{ id: randomUUID(), kind: 'manual', description: 'Hold', placedAt: NOON },
  ...{ amount, expiresAt },
});

/** The number of one of member 1001's accounts. */
export const at = (suffix) => ({ member: 1001, suffix });

export const accountOf = (fields = {}, suffix = 70) => ({
  ...{ id: `account-${suffix}`, ...at(suffix), kind: 'checking', product: 'checking' },
  ...{ controlAccount: '902000', openedOn: FRIDAY, booked: 0n, pending: 0n, lastPosting: 0 },
  ...{ holds: [], ...fields },
});

/** The gate over one member with no database. Its accounts take the suffixes from 70 on. */
export function gateOver(accounts, day = dayOf()) {
  const owned = accounts.map((fields, index) => accountOf(fields, 70 + index));
  const memberships = [{ member: 1001, version: 1, accounts: owned }];
  const sheet = new Worksheet({ day, realNow: NOON, newId: randomUUID, memberships });
  return {
    sheet,
    account: (suffix) => sheet.account(`account-${suffix}`),
    /** Gives the answer, or the refusal's code. */
    pass(rule) {
      const decision = rule.decide(sheet, systemContext('test'));
      if (isRefusal(decision)) return decision.code;
      for (const effect of decision.effects) sheet.apply(effect);
      return decision.answer(sheet);
    },
  };
}
