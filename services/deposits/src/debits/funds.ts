import {
  formatAccountNumber,
  formatDollars,
  minCents,
  Refusal,
  type Cents,
  type MemberNumber,
  type PlainDate,
} from '@estes/contracts';
import type { Account, Situation } from '../accounts/account.ts';
import { availableIn } from '../balances/available.ts';

/**
 * What a debit may spend. The close of a date spends the lesser of that day's funds and the live
 * ones: a deposit taken since the cutover belongs to the next day, and so does its hold.
 */
export function fundsIn(account: Account, situation: Situation, closing?: PlainDate): Cents {
  const live = availableIn(account, situation);
  if (!closing) return live;
  const holds = account.holds.filter(({ placedOn }) => (placedOn ?? closing) <= closing);
  const thatDay: Situation = {
    ...{ day: { ...situation.day, postingDate: closing }, settings: situation.settings },
    ...{ now: situation.now, membership: (member: MemberNumber) => situation.membership(member) },
  };
  return minCents(live, availableIn({ ...account, pending: 0n, holds }, thatDay));
}

export function insufficientFunds(account: Account, amount: Cents, situation: Situation): Refusal {
  const available = formatDollars(availableIn(account, situation));
  const detail = `${formatAccountNumber(account)} has ${available} available`;
  return new Refusal(
    'insufficient_funds',
    `${detail}, which is less than ${formatDollars(amount)}.`,
  );
}
