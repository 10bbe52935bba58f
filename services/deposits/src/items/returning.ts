import { deposits, formatAccountNumber, ledger, Refusal, type Context } from '@estes/contracts';
import type { Account } from '../accounts/account.ts';
import type { Recorded } from '../counter/transaction-store.ts';
import { posting } from '../entries/entry.ts';
import type { Effect, Facts } from '../gate/rule.ts';
import { holdsInForce } from '../holds/holds.ts';

/** A return leaves the member's cover, and its fee, as they are. */
const KEPT = new Set<deposits.Purpose>(['overdraft_transfer', 'fee', 'overdraft_fee']);

/** Nothing leaves an account that is blocked under sanctions, even to go back where it came from. */
export function refusalToDebit(account: Account): Refusal | undefined {
  if (account.terms.lock !== 'blocked') return undefined;
  return new Refusal('account_locked', `${formatAccountNumber(account)} is blocked.`);
}

/** What the entries did in all, with one leg for each account. */
function netLegs(entries: readonly Recorded[]): deposits.Leg[] {
  const net = new Map<string, deposits.Leg>();
  const legs = entries.flatMap(({ entry }) =>
    entry.legs.map((leg) => (leg.loan ? { ...leg, loan: { ...leg.loan, undoes: entry.id } } : leg)),
  );
  for (const leg of legs) {
    const key = leg.accountId ?? leg.loan?.id ?? leg.ledgerAccount;
    net.set(key, { ...leg, amount: leg.amount + (net.get(key)?.amount ?? 0n) });
  }
  return [...net.values()].filter(({ amount }) => amount !== 0n);
}

/** The sender must have its money back, so suspense stands in for an account that has been closed. */
function contraOf({ accountId, amount, ...leg }: deposits.Leg, facts: Facts): deposits.Leg {
  const { loan } = leg;
  if (loan) {
    const isKept = facts.membership(loan.member)?.lending.loans.some(({ id }) => id === loan.id);
    if (!isKept) return { ledgerAccount: ledger.OFFSETS.suspense, amount: -amount };
    return { ...leg, amount: -amount, code: deposits.reversalOf(leg.code ?? 0) };
  }
  if (!accountId) return { ledgerAccount: leg.ledgerAccount, amount: -amount };
  const account = facts.accountIfAny(accountId);
  if (account?.status !== 'open')
    return { ledgerAccount: ledger.OFFSETS.suspense, amount: -amount };
  const code = deposits.codeOf(amount > 0n ? 'credit' : 'debit', 'returned_item');
  return { ...leg, ledgerAccount: account.controlAccount, accountId, amount: -amount, code };
}

function releasesOf({ slip }: Recorded, facts: Facts): Effect[] {
  return (slip?.deposited ?? []).flatMap(({ accountId, holdIds }) => {
    const account = facts.accountIfAny(accountId);
    const holds = account ? holdsInForce(account, facts.now) : [];
    return holds.flatMap(({ id }): Effect[] =>
      holdIds.includes(id) ? [{ kind: 'release', accountId, holdId: id }] : [],
    );
  });
}

/** One entry that takes an item out of every account that it reached. It may overdraw them. */
export function returning(
  facts: Facts,
  context: Context,
  { id, run, partOf, return: back }: deposits.Settlement,
  standing: readonly Recorded[],
): Effect[] | Refusal {
  const entries = standing.filter(({ entry }) => !KEPT.has(entry.purpose));
  const legs = netLegs(entries).map((leg) => contraOf(leg, facts));
  if (!back || legs.length === 0) return [];
  for (const { accountId, amount } of legs) {
    const refusal = accountId && amount > 0n && refusalToDebit(facts.account(accountId));
    if (refusal) return refusal;
  }
  const post = posting(facts, context, {
    ...{ id, purpose: 'returned_item', description: back.description, legs, partOf },
    ...{ reference: entries[0]?.entry.reference, closing: run.closing },
    ...{ fileId: run.fileId, batch: run.batch },
  });
  return [post, ...entries.flatMap((each) => releasesOf(each, facts))];
}
