import { isRefusal, type Cents, type Context } from '@estes/contracts';
import { findAccount, isPrimary, ownerOf, primaryOf, type Account } from '../accounts/account.ts';
import { availableIn } from '../balances/available.ts';
import { takesPostings } from '../debits/obstacles.ts';
import { moving } from '../entries/entry.ts';
import type { Effect, Facts } from '../gate/rule.ts';

interface Purchase {
  readonly account: Account;
  readonly amount: Cents;
  /** A hold that ends with it. */
  readonly released: Cents;
  readonly partOf: string;
}

/** Saves the change from a purchase, unless the account cannot spare it. */
export function roundUpOf(
  facts: Facts,
  context: Context,
  { account, amount: price, released, partOf }: Purchase,
): Effect[] {
  const owner = ownerOf(account, facts);
  const { roundUp } = owner.choices;
  if (!roundUp || !(isPrimary(account) || account.kind === 'checking')) return [];
  // An advice posts whatever stands in its way, and must not take a round-up past it too.
  if (account.terms.lock !== 'none' || owner.terms.deceased) return [];
  const to = roundUp.to ? findAccount(facts, roundUp.to) : primaryOf(owner);
  if (!to || isRefusal(to) || to.id === account.id || to.plan || !takesPostings(to)) return [];
  const amount = ((100n - (price % 100n)) % 100n) + BigInt(roundUp.extraDollars * 100);
  if (amount === 0n || amount > availableIn(account, facts) + released - price) return [];
  return [
    moving(facts, context, {
      ...{ from: account, to, amount, method: 'electronic', partOf },
      ...{ purpose: 'round_up', description: 'Round-up' },
    }),
  ];
}
