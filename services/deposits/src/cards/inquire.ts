import type { deposits } from '@estes/contracts';
import type { Reading } from '../balances/live-balances.ts';
import { chooseAccount, isExpired } from './card-account.ts';
import { balancesShown } from './card-answer.ts';

/** An inquiry spends nothing, so it takes no lock and is not stored. */
export function answerInquiry(
  { card, choice }: deposits.CardInquiry,
  reading: Reading,
): deposits.CardDecision {
  if (isExpired(card, reading.today)) return { declined: 'expired_card' };
  const account = chooseAccount(reading.membership(card.member), card, choice);
  if (typeof account === 'string') return { declined: account };
  if (account.status !== 'open') return { declined: 'account_closed' };
  return { balances: balancesShown(account, reading) };
}
