/**
 * What pays a card or ACH debit beyond the available balance. `books.protections` has, by member
 * number, whether the primary share `covers` their other accounts, and their `courtesyLimit` if
 * they have courtesy pay. An account may have a `cardOptIn`.
 */
import { LEDGER } from './books.ts';
import { least, most, sum } from './money.ts';

export const FEES = { transfer: 3_00n, cards: 20_00n, ach: 25_00n, nsf: 30_00n };

const protectionOf = (books, { memberNumber }) => books.protections.get(memberNumber) ?? {};
const accountsBeside = (books, account) =>
  books.accounts.filter((each) => each.memberNumber === account.memberNumber && each !== account);

export function isProtected(books, account) {
  const { covers, courtesyLimit } = protectionOf(books, account);
  return Boolean(covers) || courtesyLimit !== undefined;
}

function coverFor(books, account, lackingCents) {
  const source = accountsBeside(books, account).find(({ kind }) => kind === 'savings');
  if (!source || !protectionOf(books, account).covers) return undefined;
  const cents = least(lackingCents + FEES.transfer, books.available(source));
  return cents > FEES.transfer ? { source, cents } : undefined;
}

function owedBy(books, account, unpaidCents = 0n) {
  const sales = [...account.holds.keys()].filter((owner) => owner.card);
  return most(
    0n,
    sum(sales.map((sale) => books.heldFor(account, sale))) - account.balance - unpaidCents,
  );
}

/** Gives `{cover, fee}`, either of which may be missing, or nothing if the debit is not paid. */
export function fundingFor(
  books,
  { account, cents, kind, releasedCents = 0n, unpaid = new Map() },
) {
  let lackingCents = cents - books.available(account) - releasedCents;
  if (lackingCents <= 0n) return {};
  const cover = coverFor(books, account, lackingCents);
  if (cover) lackingCents -= cover.cents - FEES.transfer;
  if (lackingCents <= 0n) return { cover };

  const { courtesyLimit } = protectionOf(books, account);
  if (courtesyLimit === undefined || (kind === 'cards' && !account.cardOptIn)) return undefined;
  const usedCents = sum(
    accountsBeside(books, account).map((each) => owedBy(books, each, unpaid.get(each))),
  );
  const fee = FEES[kind];
  // A file's fee is charged later, if at all, and does not count against the limit.
  const countedCents = kind === 'cards' ? fee : 0n;
  return usedCents + lackingCents + countedCents <= courtesyLimit ? { cover, fee } : undefined;
}

export function transferCover(books, account, { cover }, date?) {
  if (!cover) return;
  books.move({ from: cover.source, to: account, cents: cover.cents, date });
  books.move({ from: account, to: LEDGER.feeIncome, cents: FEES.transfer, date });
}

/** Negative cents give it back. */
export function chargeFee(books, account, cents, date?) {
  if (cents) books.move({ from: account, to: LEDGER.overdraftFeeIncome, cents, date });
}
