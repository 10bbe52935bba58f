import {
  formatAccountNumber,
  formatDollars,
  maxCents,
  minCents,
  Refusal,
  type Cents,
} from '@estes/contracts';
import { availableIn, type Account } from '../accounts/account.ts';

/**
 * The part of a debit that the account lacks. The close spends the lesser of the closing day's
 * funds and the live ones: a deposit taken since the cutover belongs to the next day.
 */
export function shortfallOf(
  account: Account,
  amount: Cents,
  { now, closing = false }: { now: Date; closing?: boolean },
): Cents {
  const live = availableIn(account, now);
  const funds = closing ? minCents(live, live - account.pending) : live;
  return maxCents(0n, amount - maxCents(0n, funds));
}

export function insufficientFunds(account: Account, amount: Cents, now: Date): Refusal {
  const available = formatDollars(availableIn(account, now));
  const detail = `${formatAccountNumber(account)} has ${available} available`;
  return new Refusal(
    'insufficient_funds',
    `${detail}, which is less than ${formatDollars(amount)}.`,
  );
}
