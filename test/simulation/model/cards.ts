/**
 * A sale is one card transaction: `{card, action: 'hold' | 'post', cents}`, and perhaps `credit`,
 * `advice`, `declinedByProcessor`, `accountKind` or `completes`, another sale. It exists before
 * any message about it arrives, which is how a reversal can come first. The model adds:
 *
 *   ceiling     the least that any reversal has said took place
 *   stands      what it holds or has moved, once it has been accepted
 *   account     where, unless it went to suspense or nowhere
 *   completion  the first sale that completed it
 *   funding     what paid for it beyond the available balance, and the `fee` that was charged
 */
import { LEDGER } from './books.ts';
import { plusDays } from './calendar.ts';
import { least } from './money.ts';
import { chargeFee, fundingFor, transferCover } from './overdraft.ts';

const HOLD_DAYS = 3;

export function accountFor(books, { card, accountKind }) {
  if (!card.account || (accountKind ?? card.account.kind) === card.account.kind)
    return card.account;
  const { memberNumber } = card.account;
  return books.accounts.find(
    (each) => each.memberNumber === memberNumber && each.kind === accountKind,
  );
}

/** What stops even an inquiry. */
export function cardDecline(books, sale) {
  if (!sale.card.account) return '14';
  if (books.date.slice(0, 7) > sale.card.lastMonth) return '54';
  if (!accountFor(books, sale)) return sale.accountKind === 'checking' ? '52' : '53';
}

function fundingOf(books, sale, cents) {
  const account = accountFor(books, sale);
  if (!account || sale.credit || cents === 0n) return {};
  const releasedCents = books.heldFor(account, sale.completes);
  return fundingFor(books, { account, cents, kind: 'cards', releasedCents });
}

function decline(books, sale, funding) {
  const code = cardDecline(books, sale);
  if (code) return code;
  if (sale.ceiling === 0n) return '12';
  if (sale.completion) return '94';
  if (!funding) return '51';
}

/** Positive cents go the way of the sale, and negative ones undo it. */
function settle(books, sale, cents) {
  if (cents === 0n) return;
  const from = sale.account ?? LEDGER.suspense;
  books.move({ from, to: LEDGER.cardSettlement, cents: sale.credit ? -cents : cents });
}

/** The sale's own message arrives. Gives the response code. */
export function present(books, sale) {
  const cents = least(sale.cents, sale.ceiling ?? sale.cents);
  const funding = fundingOf(books, sale, cents);
  const code = sale.advice ? undefined : decline(books, sale, funding);
  if (code || sale.declinedByProcessor) return code ?? '00';

  sale.account = accountFor(books, sale);
  sale.stands = cents;
  const hold = sale.completes;
  if (hold) hold.completion ??= sale;
  if (hold?.account) books.release(hold.account, hold);

  if (sale.action === 'post') {
    // What was authorized earlier, here or elsewhere, carries no fee.
    sale.funding = { cover: funding?.cover, fee: sale.advice || hold ? undefined : funding.fee };
    transferCover(books, sale.account, sale.funding);
    settle(books, sale, cents);
    chargeFee(books, sale.account, sale.funding.fee);
  } else if (sale.account && !sale.credit && !sale.completion) {
    transferCover(books, sale.account, funding ?? {});
    books.hold(sale.account, sale, { cents, until: plusDays(books.date, HOLD_DAYS) });
  }
  return '00';
}

/** A reversal arrives, saying that only `actualCents` took place. */
export function reverse(books, sale, actualCents) {
  sale.ceiling = least(sale.ceiling ?? actualCents, actualCents);
  if (sale.stands === undefined || sale.stands <= actualCents) return;

  if (sale.action === 'post') settle(books, sale, actualCents - sale.stands);
  if (actualCents === 0n && sale.funding?.fee) chargeFee(books, sale.account, -sale.funding.fee);
  const hold = sale.account?.holds.get(sale);
  if (hold) books.hold(sale.account, sale, { ...hold, cents: actualCents });
  sale.stands = actualCents;
}
