import { deposits, isRefusal, Refusal, type Input, type Output } from '@estes/contracts';
import { z } from 'zod';
import {
  findAccount,
  findOpenAccount,
  isInForce,
  type Account,
  type Hold,
} from '../accounts/account.ts';
import { balancesOf } from '../balances/available.ts';
import type { Effect, Rule } from '../gate/rule.ts';

type HoldAnswer = Output<typeof deposits.placeHold>;

/** Every decision reads all of an account's holds. */
const MAX_HOLDS = 1000;

export function holdsInForce(account: Account, now: Date): Hold[] {
  return account.holds.filter((hold) => isInForce(hold, now));
}

export const isFullOfHolds = (account: Account, now: Date): boolean =>
  holdsInForce(account, now).length >= MAX_HOLDS;

export const tooManyHolds = (): Refusal =>
  new Refusal('too_many_holds', `An account may have ${MAX_HOLDS} holds in force.`);

function audited({ member, suffix }: Account, hold: Hold, side: 'before' | 'after'): Effect {
  const subject = { record: 'hold', recordId: hold.id, member, suffix };
  return { kind: 'audit', ...subject, [side]: z.encode(deposits.hold, hold) };
}

export function placing(
  input: Input<typeof deposits.placeHold>,
  kind: Hold['kind'] = 'manual',
): Rule<HoldAnswer> {
  const { account: number, amount, description, expiresAt = null } = input;
  return {
    members: [number.member],
    shape: deposits.holdAnswer,
    decide(facts) {
      const account = findOpenAccount(facts, number);
      if (isRefusal(account)) return account;
      const { now } = facts;
      if (expiresAt && expiresAt <= now) {
        return new Refusal('invalid_request', `expiresAt: must be after ${now.toISOString()}.`);
      }
      if (isFullOfHolds(account, now)) return tooManyHolds();
      const id = facts.newId();
      const hold: Hold = { id, kind, amount, description, placedAt: now, expiresAt };
      return {
        effects: [{ kind: 'hold', accountId: account.id, hold }, audited(account, hold, 'after')],
        answer: (after) => ({ ...hold, ...balancesOf(after.account(account.id), after) }),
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
      const account = findAccount(facts, number);
      if (isRefusal(account)) return account;
      const hold = holdsInForce(account, facts.now).find((each) => each.id === id.toLowerCase());
      if (!hold) return new Refusal('hold_not_found', 'The account has no such hold in force.');
      return {
        effects: [
          { kind: 'release', accountId: account.id, holdId: hold.id },
          audited(account, hold, 'before'),
        ],
        answer: (after) => ({ ...hold, ...balancesOf(after.account(account.id), after) }),
      };
    },
  };
}
