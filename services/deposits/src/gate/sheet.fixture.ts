import { randomUUID } from 'node:crypto';
import { addDays, deposits, isRefusal, members, systemContext } from '@estes/contracts';
import { z } from 'zod';
import { DEFAULT_CHOICES, DEFAULT_TERMS } from '../accounts/account.ts';
import { newLoan } from '../lending/loan.ts';
import { changedSettings, DEFAULT_SETTINGS } from '../settings/settings.ts';
import { Worksheet } from './worksheet.ts';

export const FRIDAY = '2027-03-05';
export const MONDAY = '2027-03-08';
export const NOON = new Date(`${FRIDAY}T12:00:00Z`);

export const dayOf = (fields = {}) => ({
  ...{ date: FRIDAY, postingDate: FRIDAY, mode: 'online', timeZone: 'UTC', sandbox: false },
  ...{ version: 1, settings: '{}', ...fields },
});

export const CLOSING = dayOf({ mode: 'after_hours', postingDate: MONDAY });

export const holdOf = (amount, expiresAt = null) => ({
  ...{ id: randomUUID(), kind: 'manual', description: 'Hold', placedAt: NOON },
  ...{ amount, expiresAt },
});

/** The number of one of member 1001's accounts. */
export const at = (suffix) => ({ member: 1001, suffix });

export const settingsWith = (changes) =>
  JSON.stringify(z.encode(deposits.settings, changedSettings(DEFAULT_SETTINGS, changes)));

function kindAt(suffix) {
  if (suffix >= 70 && suffix < 75)
    return { kind: 'checking', product: 'checking', controlAccount: '902000' };
  return {
    kind: 'savings',
    product: suffix ? 'savings' : 'primary_share',
    controlAccount: '901000',
  };
}

export const accountOf = ({ terms, activity, ...fields } = {}, suffix = 70) => ({
  ...{
    id: `account-${fields.suffix ?? suffix}`,
    ...at(suffix),
    ...kindAt(fields.suffix ?? suffix),
  },
  ...{ plan: null, status: 'open', openedOn: '2020-01-02', closedOn: null, holds: [], stops: [] },
  ...{ booked: 0n, pending: 0n, lastPosting: 0, ...fields },
  terms: { ...DEFAULT_TERMS, ...terms },
  activity: { lastOn: FRIDAY, lastByMemberOn: FRIDAY, ...activity },
});

/** A loan that owes `principal` and no interest. */
export const loanOf = ({ principal = 1_000_00n, suffix = 5, debt = {}, ...fields } = {}) =>
  newLoan({
    ...{ id: `loan-${suffix}`, ...at(suffix), product: 'personal', status: 'open' },
    ...{ since: '2020-01-02', locked: false, hidden: false, selfServiceTransfers: 'allowed' },
    ...{ line: null, pledge: 0n, due: null, monthlyCap: null, bankruptcy: null },
    received: { credits: 0n, debits: 0n },
    debt: {
      ...{ method: 'actual_365', rate: '0', specialRates: [], maturesOn: null, principal },
      ...{ unfinanced: 0n, interestOwing: 0n, interestFrom: FRIDAY, lateFees: 0n, ...debt },
    },
    ...fields,
  });

/** With a monthly payment of 100.00 that is that many days late. */
export const lateLoanOf = (days, fields = {}) =>
  loanOf({
    due: { on: addDays(FRIDAY, -days), lacking: 100_00n, payment: 100_00n, days: 30 },
    ...fields,
  });

export const membershipOf = (
  accounts,
  { terms, choices, loans = [], transfers = [], limit = null, ...fields } = {},
) => ({
  ...{ member: 1001, version: 1, accounts, ...fields },
  lending: { limit, loans, transfers },
  terms: { ...members.DEFAULT_TERMS, ...terms },
  choices: { ...DEFAULT_CHOICES, ...choices },
});

export const through = (channel, fields = {}) => ({ ...systemContext('test'), channel, ...fields });

/**
 * The gate over one member with no database. Accounts that name no suffix take those from 70 on,
 * and there is always a primary share.
 */
export function gateOver(
  accounts,
  day = dayOf(),
  { others = [], now = NOON, counter, ...member } = {},
) {
  const listed = accounts.map((fields, index) => accountOf(fields, 70 + index));
  const owned = listed.some(({ suffix }) => suffix === 0) ? listed : [accountOf({}, 0), ...listed];
  const memberships = [membershipOf(owned, member), ...others];
  const sheet = new Worksheet({ day, realNow: now, newId: randomUUID, memberships, counter });
  return {
    sheet,
    account: (suffix) => sheet.account(`account-${suffix}`),
    /** Gives the answer, or the refusal's code. */
    pass(rule, context = systemContext('test')) {
      const decision = sheet.counter.within(rule.decide(sheet, context));
      if (isRefusal(decision)) return decision.code;
      for (const effect of decision.effects) sheet.apply(effect, context);
      return decision.answer(sheet);
    },
    /** What has been posted to members' accounts, as in `70: 201 -500`. */
    lines: () =>
      sheet.changes.entries.flatMap(({ legs }) =>
        legs.flatMap(({ accountId, loan, code, amount }) => {
          const suffix = loan?.suffix ?? accountId?.replace('account-', '');
          return suffix ? [`${suffix}: ${code} ${-amount}`] : [];
        }),
      ),
  };
}
