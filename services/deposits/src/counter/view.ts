import { deposits, ledger } from '@estes/contracts';
import { linesWithLoans, type Recorded } from './transaction-store.ts';

const { OFFSETS } = ledger;

type Kind = Pick<deposits.CounterItem, 'kind' | 'description'>;

const KINDS: Partial<Record<string, Kind>> = {
  [OFFSETS.teller_cash]: { kind: 'cash', description: 'Cash' },
  [OFFSETS.vault_cash]: { kind: 'cash', description: 'Vault cash' },
  [OFFSETS.checks_in_collection]: { kind: 'check', description: 'Checks' },
  [OFFSETS.official_checks]: { kind: 'official_check', description: 'Official check' },
};

function itemsOf({ entry, slip }: Recorded): deposits.CounterItem[] {
  return (
    slip?.items ??
    entry.legs.flatMap(({ accountId, loan, ledgerAccount, amount }) => {
      const other: Kind = { kind: 'ledger', description: `Ledger account ${ledgerAccount}` };
      return (accountId ?? loan)
        ? []
        : [{ ...(KINDS[ledgerAccount] ?? other), ledgerAccount, amount }];
    })
  );
}

export function viewOfTransaction(recorded: Recorded, pending: boolean): deposits.TransactionView {
  const { entry, slip, undone, undoes, completes } = recorded;
  const { id, businessDate, effectiveDate, at, purpose, channel, description } = entry;
  const { tellerNumber = null, branch = null, approver = null, reverses = null } = entry;
  return {
    ...{ id, status: pending ? 'pending' : 'posted', businessDate, effectiveDate, at, purpose },
    ...{ channel, description, tellerNumber, branch, approver, member: slip?.member ?? null },
    lines: linesWithLoans(recorded).map(
      ({ account: accountNumber, amount, code = 0, draftNumber }) => {
        return {
          accountNumber,
          amount: -amount,
          code,
          name: deposits.nameOfCode(code),
          draftNumber,
        };
      },
    ),
    items: itemsOf(recorded),
    cashedChecks: slip?.cashedChecks ?? 0n,
    reverses,
    reversedBy: undone?.reversalId ?? null,
    replaces: completes?.entryId ?? null,
    replacedBy: undone?.replacementId ?? null,
    reason: (undone ?? undoes ?? completes)?.reason ?? null,
  };
}
