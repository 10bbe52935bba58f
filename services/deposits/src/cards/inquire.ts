import type { deposits, PlainDate } from '@estes/contracts';
import type { Membership } from '../accounts/account.ts';
import { chooseAccount, isExpired } from './card-account.ts';
import { balancesShown } from './card-answer.ts';

/** An inquiry spends nothing, so it takes no lock and is not stored. */
export function answerInquiry(
  { card, choice }: deposits.CardInquiry,
  membership: Membership | undefined,
  { now, today }: { now: Date; today: PlainDate },
): deposits.CardDecision {
  if (isExpired(card, today)) return { declined: 'expired_card' };
  const account = chooseAccount(membership, card, choice);
  if (typeof account === 'string') return { declined: account };
  return { balances: balancesShown(account, now) };
}
