import {
  deposits,
  formatDollars,
  isRefusal,
  Refusal,
  sumCents,
  type Input,
  type Output,
} from '@estes/contracts';
import { balancesOf, findAccount, numberOf, type Account } from '../accounts/account.ts';
import type { Rule } from '../gate/rule.ts';
import { credit, debit, entryOf, statusOf } from './entry.ts';
import { insufficientFunds, shortfallOf } from './funds.ts';

/** Refuses in this order: it does not balance; an account does not exist; funds. */
export function transaction(
  input: Input<typeof deposits.post>,
): Rule<Output<typeof deposits.post>> {
  const { purpose, description, funds, debits, credits } = input;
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
      const accounts = new Set<Account>();
      for (const [at, side] of sides.entries()) {
        const party =
          'account' in side
            ? findAccount(facts.membership(side.account.member), side.account)
            : side.offset;
        if (isRefusal(party)) return party;
        if (typeof party !== 'string') {
          // History has one line an account, and a debit must not be checked in parts.
          if (accounts.has(party)) {
            return new Refusal('invalid_request', 'A transaction must not name an account twice.');
          }
          accounts.add(party);
        }
        legs.push((at < debits.length ? debit : credit)(party, side.amount));
      }

      for (const { accountId, amount } of funds === 'checked' ? legs : []) {
        const account = accountId && amount > 0n && facts.account(accountId);
        if (account && shortfallOf(account, amount, facts) > 0n) {
          return insufficientFunds(account, amount, facts.now);
        }
      }

      const entry = entryOf(facts, context, { purpose, description, legs });
      return {
        effects: [{ kind: 'post', entry }],
        answer: (after) => ({
          id: entry.id,
          status: statusOf(after),
          businessDate: entry.businessDate,
          accounts: [...accounts].map((account) => ({
            accountNumber: numberOf(account),
            ...balancesOf(after.account(account.id), after.now),
          })),
        }),
      };
    },
  };
}
