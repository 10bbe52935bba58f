import { deposits, isRefusal, Refusal, type Input, type Output } from '@estes/contracts';
import {
  balancesOf,
  findAccount,
  isInForce,
  type Account,
  type Hold,
} from '../accounts/account.ts';
import type { Rule } from '../gate/rule.ts';

type HoldAnswer = Output<typeof deposits.placeHold>;

/** Every decision reads all of an account's holds. */
const MAX_HOLDS = 1000;

export function holdsInForce(account: Account, now: Date): Hold[] {
  return account.holds.filter((hold) => isInForce(hold, now));
}

export const isFullOfHolds = (account: Account, now: Date): boolean =>
  holdsInForce(account, now).length >= MAX_HOLDS;

export function placing(input: Input<typeof deposits.placeHold>): Rule<HoldAnswer> {
  const { account: number, amount, description, expiresAt = null } = input;
  return {
    members: [number.member],
    shape: deposits.holdAnswer,
    decide(facts) {
      const account = findAccount(facts.membership(number.member), number);
      if (isRefusal(account)) return account;
      const { now } = facts;
      if (expiresAt && expiresAt <= now) {
        return new Refusal('invalid_request', `expiresAt: must be after ${now.toISOString()}.`);
      }
      if (isFullOfHolds(account, now)) {
        return new Refusal('too_many_holds', `An account may have ${MAX_HOLDS} holds in force.`);
      }
      const id = facts.newId();
      const hold: Hold = { id, kind: 'manual', amount, description, placedAt: now, expiresAt };
      return {
        effects: [{ kind: 'hold', accountId: account.id, hold }],
        answer: (after) => ({ ...hold, ...balancesOf(after.account(account.id), now) }),
      };
    },
  };
}

export function releasing({
  account: number,
  id,
}: Input<typeof deposits.releaseHold>): Rule<HoldAnswer> {
  return {
    members: [number.member],
    shape: deposits.holdAnswer,
    decide(facts) {
      const account = findAccount(facts.membership(number.member), number);
      if (isRefusal(account)) return account;
      const hold = holdsInForce(account, facts.now).find((each) => each.id === id.toLowerCase());
      if (!hold) return new Refusal('hold_not_found', 'The account has no such hold in force.');
      return {
        effects: [{ kind: 'release', accountId: account.id, holdId: hold.id }],
        answer: (after) => ({ ...hold, ...balancesOf(after.account(account.id), after.now) }),
      };
    },
  };
}
