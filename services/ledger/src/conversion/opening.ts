/** The opening trial balance, set beside what conversion has posted so far. */
import {
  conversion,
  formatDollars,
  loans,
  sumCents,
  type Cents,
  type ledger,
} from '@estes/contracts';

type Row = conversion.Row<typeof conversion.trialBalance>;

export interface Opening {
  readonly faults: conversion.Finding[];
  /** What must be posted for each account to open as stated. */
  readonly balances: conversion.LedgerBalance[];
}

const netOf = ({ debit = 0n, credit = 0n }: Row): Cents => debit - credit;

/**
 * Members' balances are in the share and loan accounts already, so those are compared and not posted. The
 * others are brought to what is stated, which lets a second trial balance correct the first.
 */
export function openingOf(
  rows: readonly Row[],
  chart: readonly ledger.Account[],
  converted: readonly conversion.LedgerBalance[],
): Opening {
  const lastLine = rows.at(-1)?.line ?? 0;
  const posted = new Map(converted.map(({ ledgerAccount, amount }) => [ledgerAccount, amount]));
  const usable = chart.filter(({ number }) => number !== conversion.CLEARING_ACCOUNT);
  const faults = rows.flatMap(({ line, ledgerAccount }) => {
    if (usable.some(({ number }) => number === ledgerAccount)) return [];
    const isClearing = ledgerAccount === conversion.CLEARING_ACCOUNT;
    const message = isClearing ? 'must open at zero, so leave it out' : 'is not in the chart';
    return [{ line, field: 'ledgerAccount', message }];
  });

  const [debits, net] = [sumCents(rows, ({ debit = 0n }) => debit), sumCents(rows, netOf)];
  if (net !== 0n) {
    const message =
      `comes to ${formatDollars(debits)} and credit to ${formatDollars(debits - net)}, ` +
      `a difference of ${formatDollars(net)}`;
    faults.push({ line: lastLine, field: 'debit', message });
  }

  const balances: conversion.LedgerBalance[] = [];
  for (const { number: ledgerAccount, title, class: kind } of usable) {
    const its = rows.filter((row) => row.ledgerAccount === ledgerAccount);
    const [stated, sofar] = [sumCents(its, netOf), posted.get(ledgerAccount) ?? 0n];
    if (stated === sofar) continue;
    if (kind !== 'shares' && !loans.isControlAccount(ledgerAccount)) {
      balances.push({ ledgerAccount, amount: stated - sofar });
      continue;
    }
    const [field, sign] = kind === 'shares' ? ['credit', -1n] : ['debit', 1n];
    const message =
      `gives ${ledgerAccount} ${title} ${formatDollars(sign * stated)}, but the members' balances ` +
      `imported under it come to ${formatDollars(sign * sofar)}, ` +
      `a difference of ${formatDollars(sign * (stated - sofar))}`;
    faults.push({ line: its[0]?.line ?? lastLine, field, message });
  }
  return { faults, balances };
}
