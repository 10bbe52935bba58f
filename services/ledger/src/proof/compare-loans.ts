import { formatDollars, loans, type Cents, type ledger, type Output } from '@estes/contracts';
import { accountBalance, controlAccount, type Books } from './compare-books.ts';
import type { Figures } from './journal-figures.ts';

type Lent = Output<typeof loans.stateBooks>;

/** Principal and accrued interest, wherever either side has any. */
export function loanControlsOf({ controls }: Lent, { chart, balances }: Figures): ledger.Control[] {
  const stated = new Map(controls.map((each) => [each.ledgerAccount, each.balance]));
  return chart
    .filter(({ number }) => loans.isControlAccount(number) && number !== loans.CLEARING_ACCOUNT)
    .filter(({ number }) => stated.has(number) || balances.has(number))
    .map(({ number: ledgerAccount, title }) => ({
      ...{ ledgerAccount, title, ledger: balances.get(ledgerAccount) ?? 0n },
      members: stated.get(ledgerAccount) ?? 0n,
    }));
}

/**
 * The clearing account's debit balance, as the two owners account for it: what `loans` has booked
 * from beyond the position of `deposits`, less what it has ordered paid out and is not yet paid.
 */
const inFlight = (lent: Lent, books: Books): Cents =>
  lent.receivedLater - (lent.payouts - books.loanPayouts);

export function inFlightOf(lent: Lent, books: Books): ledger.ReconcilingItem[] {
  const amount = inFlight(lent, books);
  const detail = `Money on its way between shares and loans: ${formatDollars(amount)}.`;
  return amount === 0n ? [] : [{ kind: 'transfers_in_flight', amount, detail }];
}

export function compareLoans(lent: Lent, books: Books, figures: Figures): ledger.Difference[] {
  const differences = [
    ...lent.mismatches.map((each) => accountBalance({ ...each, figure: 'balance' })),
    ...loanControlsOf(lent, figures)
      .filter(({ ledger, members }) => ledger !== members)
      .map(controlAccount),
  ];
  const ledgerAccount = loans.CLEARING_ACCOUNT;
  const [ledger, expected] = [figures.balances.get(ledgerAccount) ?? 0n, inFlight(lent, books)];
  if (ledger === expected) return differences;
  const detail =
    `${ledgerAccount} Loan clearing holds ${formatDollars(ledger)}, ` +
    `but ${formatDollars(expected)} is on its way between shares and loans.`;
  return [
    ...differences,
    { kind: 'clearing_account', ledgerAccount, ledger, inFlight: expected, detail },
  ];
}
