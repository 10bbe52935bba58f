/** Opening balances, which are postings against the conversion clearing account. */
import {
  conversion,
  deposits,
  formatDollars,
  isRefusal,
  nothing,
  sumCents,
  type Cents,
  type Input,
  type Output,
  type PlainDate,
} from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { findOpenAccount, type Account } from '../accounts/account.ts';
import { legOf, posting, type Party } from '../entries/entry.ts';
import type { Effect, Facts, Post, Rule } from '../gate/rule.ts';
import { refused, type Occasion, type RowRule, type Verdict } from './rows.ts';

const { CLEARING_ACCOUNT } = conversion;

/** At no branch, so that converted cash is not taken for what is in the sender's drawer. */
const CONVERSION = { purpose: 'conversion', branch: undefined } as const;

function broughtForward(party: Party, balance: Cents, facts: Facts, occasion: Occasion): Post {
  const { context, entryId: id, importId: reference } = occasion;
  const code = deposits.codeOf(balance > 0n ? 'credit' : 'debit', 'journal_voucher');
  return posting(facts, context, {
    ...{ ...CONVERSION, id, reference, description: 'Balance brought forward' },
    legs: [{ ledgerAccount: CLEARING_ACCOUNT, amount: balance }, legOf(party, -balance, code)],
  });
}

/** Being converted is not the member's doing, and must not wake a dormant account. */
export function openingBalance(
  account: Account,
  { balance, lastActivityOn }: { balance: Cents; lastActivityOn?: PlainDate | undefined },
  facts: Facts,
  occasion: Occasion,
): Effect[] {
  const posts = balance === 0n ? [] : [broughtForward(account, balance, facts, occasion)];
  const on = lastActivityOn ?? facts.day.postingDate;
  if (posts.length > 0 && on === facts.day.postingDate) return posts;
  const activity = { lastByMemberOn: on, ...(posts.length === 0 && { lastOn: on }) };
  return [...posts, { kind: 'note', accountId: account.id, activity }];
}

/** Once loading has begun no money is left out: a row that live work has overtaken goes to suspense. */
export function orSuspense<Row extends { balance: Cents }>(decide: RowRule<Row>): RowRule<Row> {
  return (row, facts, occasion): Verdict => {
    const verdict = decide(row, facts, occasion);
    if (!verdict.fault || !occasion.isLoading || row.balance === 0n) return verdict;
    const message = `${verdict.fault.message}, so ${formatDollars(row.balance)} went to suspense`;
    const effects = [broughtForward('suspense', row.balance, facts, occasion)];
    return { effects, fault: { ...verdict.fault, message } };
  };
}

type Funding = Input<typeof conversion.fundPrimaryShares>['rows'][number];

export const fundingShare = orSuspense<Funding>((row, facts, occasion) => {
  const account = findOpenAccount(facts, row.account);
  if (isRefusal(account)) return refused(account, 'balance');
  return { effects: openingBalance(account, row, facts, occasion) };
});

export function sumConverted(tx: Transaction): Promise<conversion.LedgerBalance[]> {
  return tx.query(sql`
    select ledger_account, sum(amount)::bigint as amount
    from entries, unnest(leg_ledger_accounts, leg_amounts) as leg (ledger_account, amount)
    where purpose = 'conversion' group by 1 order by 1`);
}

export function openingEntry({
  importId: id,
  balances,
}: Input<typeof conversion.postOpeningEntry>): Rule<Output<typeof conversion.postOpeningEntry>> {
  const amount = -sumCents(balances, (each) => each.amount);
  const legs = [...balances, ...(amount ? [{ ledgerAccount: CLEARING_ACCOUNT, amount }] : [])];
  const particulars = { id, reference: id, description: 'Opening trial balance', legs };
  return {
    members: [],
    shape: nothing,
    decide: (facts, context) => ({
      effects: [posting(facts, context, { ...CONVERSION, ...particulars })],
      answer: () => ({}),
    }),
  };
}
