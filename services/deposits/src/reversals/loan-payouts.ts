/** What a loan passed on to shares from a payment. The loan takes it back after the reversal. */
import type { Context, deposits } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import type { Account } from '../accounts/account.ts';
import { readRecorded, type Recorded } from '../counter/transaction-store.ts';
import { legOf, posting } from '../entries/entry.ts';
import type { Effect, Facts } from '../gate/rule.ts';
import { payeeOf } from '../lending/payouts.ts';

/** One that has yet to post is missed, and then the share gets it just before it is taken back. */
export async function readPayouts(tx: Transaction, entry: deposits.Entry): Promise<Recorded[]> {
  const borrowers = entry.legs.flatMap(({ loan }) => loan?.member ?? []);
  if (borrowers.length === 0) return [];
  const since = sql`business_date >= ${entry.businessDate}
    and account_id = any (array(select id from accounts where member = any (${borrowers})))`;
  const rows = await tx.query<{ id: string }>(sql`
    select id from entries
    where part_of = ${entry.id} and purpose = 'loan_payout' and id = any (array(
      select entry_id from postings where ${since}
      union all select entry_id from journal where ${since}))`);
  const ids = rows.map(({ id }) => id);
  return ids.length === 0 ? [] : readRecorded(tx, ids);
}

/** The shares that will give them back, and the postings to suppose. None of these is saved. */
export function takingBack(
  facts: Facts,
  context: Context,
  payouts: readonly Recorded[],
): { accounts: Account[]; effects: Effect[] } {
  const [accounts, effects]: [Account[], Effect[]] = [[], []];
  for (const { entry, lines } of payouts) {
    for (const { account, amount, code = 0 } of lines) {
      const owner = facts.membership(account.member);
      const isLinked = owner?.lending.loans.some((loan) => loan.escrowSuffix === account.suffix);
      const share = payeeOf(owner, isLinked ? account.suffix : null);
      if (!share) continue;
      const clearing = entry.legs
        .filter(({ accountId }) => !accountId)
        .map((leg) => ({ ...leg, amount: -leg.amount }));
      const { purpose, description } = entry;
      const legs = [...clearing, legOf(share, -amount, code)];
      accounts.push(share);
      effects.push(posting(facts, context, { purpose, description, legs }));
    }
  }
  return { accounts, effects };
}
