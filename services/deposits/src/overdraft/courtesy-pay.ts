import { maxCents, sumCents, type Cents, type deposits } from '@estes/contracts';
import {
  balanceOf,
  isOrdinary,
  ownerOf,
  type Membership,
  type Situation,
} from '../accounts/account.ts';
import { unpaidIn } from '../accounts/activity.ts';
import { deductionsFrom } from '../balances/available.ts';
import type { Debit } from './funding.ts';

/** The member's own, else their class's, else the credit union's. */
export function limitOf(
  { choices, terms }: Membership,
  { classLimits, limit }: deposits.Settings['courtesyPay'],
): Cents | 'unlimited' {
  const ofClass = classLimits.find(({ memberClass }) => memberClass === terms.memberClass);
  return choices.courtesyLimit ?? ofClass?.limit ?? limit;
}

/** Whether courtesy pay would leave the debit's account that far below zero, its fee included. */
export function courtesyAllows(
  situation: Situation,
  { account, kind, batch }: Debit,
  overdraft: Cents,
): boolean {
  const { courtesyPay } = situation.settings;
  const owner = ownerOf(account, situation);
  const { scope, cards } = courtesyPay;
  if (owner.choices.courtesyPay !== 'yes' || !isOrdinary(account)) return false;
  if (scope !== 'all' && scope !== account.kind) return false;
  // 12 CFR 1005.17(b)
  if (kind === 'cards' && !(cards && account.terms.cardOverdraft.choice === 'allowed'))
    return false;

  const limit = limitOf(owner, courtesyPay);
  // Another account uses the limit by what it owes, or will when its card holds settle.
  const elsewhere = sumCents(owner.accounts, (each) =>
    each.id === account.id
      ? 0n
      : maxCents(
          0n,
          deductionsFrom(each, situation).cardHolds -
            balanceOf(each) -
            unpaidIn(each.activity, batch),
        ),
  );
  return limit === 'unlimited' || elsewhere + overdraft <= limit;
}
