import {
  formatAccountNumber,
  formatDollars,
  type deposits,
  type ledger,
  type Output,
  type ParkedEvent,
} from '@estes/contracts';
import type { Figures, WrongTotal } from './journal-figures.ts';

export type Books = Output<typeof deposits.stateBooks>;

/** Every share account of the chart is a control account, whether or not a product uses it. */
export function controlsOf(books: Books, { chart, balances }: Figures): ledger.Control[] {
  const stated = new Map(books.controls.map((each) => [each.ledgerAccount, each.balance]));
  const used = chart.filter((each) => each.class === 'shares' && balances.has(each.number));
  const numbers = new Set([...stated.keys(), ...used.map(({ number }) => number)]);
  return [...numbers].sort().map((ledgerAccount) => ({
    ledgerAccount,
    title: chart.find(({ number }) => number === ledgerAccount)?.title ?? 'Not in the chart',
    ledger: -(balances.get(ledgerAccount) ?? 0n),
    members: stated.get(ledgerAccount) ?? 0n,
  }));
}

export function accountBalance(mismatch: Books['mismatches'][number]): ledger.Difference {
  const [stated, computed] = [formatDollars(mismatch.stated), formatDollars(mismatch.computed)];
  const fault = {
    balance: `a booked balance of ${stated}, but its postings come to ${computed}`,
    pending: `${stated} pending, but its after-hours entries come to ${computed}`,
    postings: `postings of ${stated}, but the entries that name it come to ${computed}`,
  }[mismatch.figure];
  const detail = `Account ${formatAccountNumber(mismatch.accountNumber)} has ${fault}.`;
  return { kind: 'account_balance', ...mismatch, detail };
}

export function controlAccount({ title, ...control }: ledger.Control): ledger.Difference {
  const detail =
    `${control.ledgerAccount} ${title} holds ${formatDollars(control.ledger)}, ` +
    `but the members' balances under it come to ${formatDollars(control.members)}.`;
  return { kind: 'control_account', ...control, detail };
}

function dailyTotal(total: WrongTotal): ledger.Difference {
  const both = ({ debits, credits }: WrongTotal['stated']): string =>
    `debits of ${formatDollars(debits)} and credits of ${formatDollars(credits)}`;
  const detail =
    `${total.ledgerAccount} shows ${both(total.stated)} on ${total.businessDate}, ` +
    `but the journal has ${both(total.computed)}.`;
  return { kind: 'daily_total', ...total, detail };
}

export function parkedEvent(event: ParkedEvent): ledger.Difference {
  const { service, source, position, reason } = event;
  const detail = `Event ${position} of ${source} is parked in ${service}: ${reason}`;
  return { kind: 'parked_event', ...event, detail };
}

/** `head` is the last position of `deposits`, read after the figures were. */
export function compareBooks(books: Books, figures: Figures, head: number): ledger.Difference[] {
  const source = 'deposits';
  const differences = [
    ...books.mismatches.map(accountBalance),
    ...controlsOf(books, figures)
      .filter(({ ledger, members }) => ledger !== members)
      .map(controlAccount),
    ...figures.wrongTotals.map(dailyTotal),
  ];
  const [booked, journaled] = [books.bookedEntries, figures.entries];
  if (booked !== journaled) {
    const detail = `Entries booked by ${source}: ${booked}. Entries in the journal: ${journaled}.`;
    differences.push({ kind: 'entry_count', source, booked, journaled, detail });
  }
  // As when `deposits` is restored from an older backup. No other comparison looks that far.
  if (figures.latest > head) {
    const detail = `The journal has event ${figures.latest} of ${source}, whose last is ${head}.`;
    differences.push({ kind: 'ledger_ahead', source, position: figures.latest, head, detail });
  }
  return differences;
}

export function reconcilingItemsOf({ unbooked }: Books): ledger.ReconcilingItem[] {
  const { entries, net: amount } = unbooked;
  if (entries === 0) return [];
  const detail =
    `Entries taken after hours and not yet booked: ${entries}. ` +
    `They change members' balances by ${formatDollars(amount)}.`;
  return [{ kind: 'unbooked_entries', entries, amount, detail }];
}
