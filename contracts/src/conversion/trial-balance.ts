import { z } from 'zod';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { nothing } from '../messages/shapes.ts';
import { dollars, expected, identifier, optional, required, words } from '../tabular/index.ts';
import { amountOrZero, money } from '../values/money.ts';
import { id, text } from '../values/text.ts';
import { kind } from './kind.ts';

/** The other side of every opening balance. The trial balance brings it back to zero. */
export const CLEARING_ACCOUNT = '879000';

/** Debits are positive. */
const balance = z.object({ ledgerAccount, amount: money });
export type LedgerBalance = z.output<typeof balance>;

/** The net of all that conversion has posted to each ledger account, booked or not. */
export const sumConverted = command('deposits.sumConverted', {
  input: {},
  output: z.array(balance),
});

/** One entry among ledger accounts, whose other side is the clearing account. */
export const postOpeningEntry = command('deposits.postOpeningEntry', {
  input: { importId: id, balances: z.array(balance).min(1).max(2000) },
  output: nothing,
});

export const trialBalance = kind('ledger.importTrialBalance', {
  summary: "The general ledger's opening balances. It comes after every member's balance.",
  finds: 'none',
  whole: true,
  columns: {
    ledgerAccount: required(
      ['ledger account', 'gl account', 'account', 'account number'],
      identifier(ledgerAccount),
      "In Estes's chart. Rows with the same account add up.",
    ),
    title: optional(['title', 'description', 'name'], words(text(200)), 'For the reader only'),
    debit: expected(['debit', 'debits'], dollars(amountOrZero)),
    credit: expected(['credit', 'credits'], dollars(amountOrZero)),
  },
  amount: (row) => row.debit ?? 0n,
});
