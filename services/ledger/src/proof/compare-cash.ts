import { formatDollars, ledger, type Cents } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import type { Books } from './compare-books.ts';

type Posted = Pick<ledger.Cash, 'branch' | 'ledgerAccount'> & { balance: Cents };

const { vault_cash: VAULT, teller_cash: DRAWERS } = ledger.OFFSETS;

/** The vault cash and teller cash of each branch, at a position of `deposits`. */
export function sumCash(tx: Transaction, position: number): Promise<Posted[]> {
  const accounts = [VAULT, DRAWERS];
  return tx.query(sql`
    select branch, account as ledger_account, sum(amount)::bigint as balance
    from journal, unnest(leg_accounts, leg_amounts) as leg (account, amount)
    where leg_accounts && ${accounts}::text[] and account = any (${accounts})
      and (source <> 'deposits' or position <= ${position})
    group by 1, 2`);
}

export function cashOf({ cash: stated }: Books, posted: readonly Posted[]): ledger.Cash[] {
  const lines = new Map<string, ledger.Cash>();
  const lineOf = ({ branch, ledgerAccount }: Posted): ledger.Cash => {
    const key = `${branch ?? ''} ${ledgerAccount}`;
    const line = lines.get(key) ?? { branch, ledgerAccount, ledger: 0n, tills: 0n };
    lines.set(key, line);
    return line;
  };
  for (const each of posted) lineOf(each).ledger = each.balance;
  for (const each of stated) lineOf(each).tills = each.balance;
  return [...lines.values()].sort(
    (a, b) => (a.branch ?? 0) - (b.branch ?? 0) || a.ledgerAccount.localeCompare(b.ledgerAccount),
  );
}

/** Cash that was posted at no branch is in no till, so there is nothing to compare it with. */
export function compareCash(cash: readonly ledger.Cash[]): ledger.Difference[] {
  return cash.flatMap(({ branch, ...line }) => {
    if (branch === null || line.ledger === line.tills) return [];
    const tills = line.ledgerAccount === VAULT ? 'its vault holds' : 'its drawers hold';
    const detail =
      `Branch ${branch} has ${formatDollars(line.ledger)} in ${line.ledgerAccount}, ` +
      `but ${tills} ${formatDollars(line.tills)}.`;
    return [{ kind: 'branch_cash' as const, branch, ...line, detail }];
  });
}
