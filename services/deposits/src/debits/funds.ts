import {
  formatAccountNumber,
  formatDollars,
  minCents,
  Refusal,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import type { Account, Situation } from '../accounts/account.ts';
import { availableIn } from '../balances/available.ts';

/**
 * What a debit may spend. The close of a date spends the lesser of that day's funds and the live
 * ones: a deposit taken since the cutover belongs to the next day.
 */
export function fundsIn(account: Account, situation: Situation, closing?: PlainDate): Cents {
  const live = availableIn(account, situation);
  return closing ? minCents(live, live - account.pending) : live;
}

export function insufficientFunds(account: Account, amount: Cents, situation: Situation): Refusal {
  const available = formatDollars(availableIn(account, situation));
  const detail = `${formatAccountNumber(account)} has ${available} available`;
  return new Refusal(
    'insufficient_funds',
    `${detail}, which is less than ${formatDollars(amount)}.`,
  );
}
