import {
  formatDollars,
  Refusal,
  sumCents,
  type deposits,
  type Input,
  type router,
} from '@estes/contracts';

/** The ledger's side of a counter transaction. A check is taken in, or an official one paid out. */
export function offsetsOf(
  { amount, tender, offset }: Input<typeof router.deposit>,
  purpose: 'deposit' | 'withdrawal',
): deposits.Side[] | Refusal {
  if (!tender) return [{ offset: offset ?? 'cash_at_bank', amount }];
  if (offset) return new Refusal('invalid_request', 'Give a tender or an offset, and not both.');

  const checks = sumCents(tender.checks, (check) => check.amount);
  if (tender.cash + checks !== amount) {
    const total = formatDollars(tender.cash + checks);
    const detail = `tender: comes to ${total}, and the amount is ${formatDollars(amount)}.`;
    return new Refusal('invalid_request', detail);
  }
  const sides: deposits.Side[] = [
    { offset: 'teller_cash', amount: tender.cash },
    { offset: purpose === 'deposit' ? 'checks_in_collection' : 'official_checks', amount: checks },
  ];
  return sides.filter((side) => side.amount > 0n);
}

export function methodOf({ tender }: Input<typeof router.deposit>): deposits.Method {
  if (!tender) return 'journal_voucher';
  return tender.checks.length > 0 ? 'check' : 'cash';
}
