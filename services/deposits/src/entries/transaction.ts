import {
  deposits,
  formatDollars,
  isRefusal,
  Refusal,
  sumCents,
  type Input,
  type Output,
} from '@estes/contracts';
import { findAccount, numberOf } from '../accounts/account.ts';
import { balancesOf } from '../balances/available.ts';
import { fundsIn, insufficientFunds } from '../debits/funds.ts';
import { obstacleTo, type Attempt } from '../debits/obstacles.ts';
import type { Rule } from '../gate/rule.ts';
import { holdsOnChecks } from '../holds/check-holds.ts';
import { isFullOfHolds, tooManyHolds } from '../holds/holds.ts';
import { legOf, posting, statusOf } from './entry.ts';

/** Refuses in this order: it does not balance; an account does not exist; an obstacle; funds. */
export function transaction(
  input: Input<typeof deposits.post>,
): Rule<Output<typeof deposits.post>> {
  const { purpose, description, method, checks = [], debits, credits } = input;
  const sides = [...debits, ...credits];
  return {
    members: sides.flatMap((side) => ('account' in side ? [side.account.member] : [])),
    shape: deposits.post.output,
    decide(facts, context) {
      const gap =
        sumCents(debits, (side) => side.amount) - sumCents(credits, (side) => side.amount);
      if (gap !== 0n) {
        return new Refusal('invalid_request', `Debits less credits are ${formatDollars(gap)}.`);
      }

      const legs: deposits.Leg[] = [];
      const attempts: (Attempt & { isDebit: boolean })[] = [];
      for (const [at, { amount, ...side }] of sides.entries()) {
        const party = 'account' in side ? findAccount(facts, side.account) : side.offset;
        if (isRefusal(party)) return party;
        const isDebit = at < debits.length;
        const code = deposits.codeOf(isDebit ? 'debit' : 'credit', method);
        legs.push(legOf(party, isDebit ? amount : -amount, code));
        if (typeof party === 'string') continue;
        // History has one line an account, and a debit must not be checked in parts.
        if (attempts.some(({ account }) => account === party)) {
          return new Refusal('invalid_request', 'A transaction must not name an account twice.');
        }
        attempts.push({ account: party, amount, code, isDebit });
      }

      for (const attempt of attempts) {
        const obstacle = obstacleTo(facts, context, attempt);
        if (obstacle) return obstacle;
      }
      for (const { account, amount, isDebit } of attempts) {
        if (isDebit && amount > fundsIn(account, facts)) {
          return insufficientFunds(account, amount, facts);
        }
      }

      const payee = checks.length > 0 ? attempts.find(({ isDebit }) => !isDebit) : undefined;
      const held = payee && holdsOnChecks(facts, payee.account, checks);
      if (payee && held?.holds.length) {
        if (isFullOfHolds(payee.account, facts.now)) return tooManyHolds();
        for (const leg of legs) {
          if (leg.accountId === payee.account.id)
            leg.code = deposits.codeOf('credit', 'check_hold');
        }
      }
      const post = posting(facts, context, { purpose, description, legs });
      return {
        effects: [post, ...(held?.effects ?? [])],
        answer: (after) => ({
          id: post.entry.id,
          status: statusOf(after),
          businessDate: post.entry.businessDate,
          accounts: attempts.map(({ account }) => ({
            accountNumber: numberOf(account),
            ...balancesOf(after.account(account.id), after),
          })),
          holds: held?.holds,
        }),
      };
    },
  };
}
