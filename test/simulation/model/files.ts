/**
 * A file is `{status, items}`. An item is `{cents, credit, dated}` and perhaps an `account`, or is
 * a `prenote`, or is for `anotherBank`. The model adds its `outcome`, `date` and `shortfall`,
 * and for one that someone must pay or return, the `pending` decision and fee.
 */
import { LEDGER } from './books.ts';
import { bankingDayFrom } from './calendar.ts';
import { most } from './money.ts';
import { chargeFee, FEES, fundingFor, transferCover } from './overdraft.ts';

export const settlementDateOf = (item) => bankingDayFrom(item.dated);

export const waitingIn = (file) => file.items.filter(({ outcome }) => outcome === 'waiting');

export function balance(file) {
  file.status = 'balanced';
  for (const item of file.items) {
    item.outcome = item.anotherBank
      ? 'other_institution'
      : item.prenote && item.account
        ? 'noted'
        : 'waiting';
  }
}

/** A file that has moved money stays posted. */
export function remove(file) {
  for (const item of waitingIn(file)) item.outcome = 'withdrawn';
  if (!file.items.some(({ date }) => date)) file.status = 'removed';
}

export const dueIn = (files, date) =>
  files.flatMap(waitingIn).filter((item) => settlementDateOf(item) <= date);

/**
 * Credits first, then debits in the order received. A debit posts even if it overdraws, and one
 * that nothing pays does not count against those after it.
 */
export function postDue(books, files, date) {
  for (const file of files) if (file.status === 'balanced') file.status = 'posted';
  const due = dueIn(files, date);
  const unpaid = new Map();
  for (const item of [
    ...due.filter(({ credit }) => credit),
    ...due.filter(({ credit }) => !credit),
  ]) {
    const { account, credit, cents } = item;
    item.outcome = account ? 'posted' : 'suspended';
    item.date = date;
    const releasedCents = unpaid.get(account) ?? 0n;
    const debit = { account, cents, kind: 'ach', releasedCents, unpaid };
    const funding = account && !credit ? fundingFor(books, debit) : {};
    item.funding = funding ?? {};
    if (!funding) {
      item.shortfall = cents - most(0n, books.available(account) + releasedCents);
      unpaid.set(account, releasedCents + cents);
    }
    transferCover(books, account, item.funding, date);
    const from = account ?? LEDGER.suspense;
    if (cents > 0n)
      books.move({ from, to: LEDGER.achSettlement, cents: credit ? -cents : cents, date });
    if (!account) item.pending = { decision: 'return', fee: 0n };
    else if (!funding) item.pending = { decision: 'return', fee: FEES.nsf };
    else if (funding.fee) item.pending = { decision: 'courtesy_pay', fee: funding.fee };
  }
  return due;
}

/** Carries out an item's pending decision. */
export function settle(books, item) {
  const { account, credit, cents, pending } = item;
  if (pending.decision === 'return') {
    item.outcome = 'returned';
    const to = account ?? LEDGER.suspense;
    if (cents > 0n) books.move({ from: LEDGER.achSettlement, to, cents: credit ? -cents : cents });
  }
  chargeFee(books, account, pending.fee);
  delete item.pending;
}
