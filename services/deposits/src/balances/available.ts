import { sumCents, type Cents, type deposits } from '@estes/contracts';
import {
  balanceOf,
  isInForce,
  isPrimary,
  ownerOf,
  type Account,
  type Hold,
  type Situation,
} from '../accounts/account.ts';
import { pledgeOf } from '../lending/loan.ts';
import { transferReserveOf } from './transfer-reserve.ts';

/** Everything that stands between an account's balance and what may be spent. */
export function deductionsFrom(account: Account, situation: Situation): deposits.Deductions {
  const { settings, day, now } = situation;
  const { pledge, freeze, insurancePremium } = account.terms;
  const open = account.status === 'open';
  const primary = open && isPrimary(account);
  const keepsMinimum = primary || (open && account.suffix === 1 && settings.minimum.appliesTo01);
  const held = (kind: Hold['kind']): Cents =>
    sumCents(account.holds, (hold) =>
      hold.kind === kind && isInForce(hold, now) ? hold.amount : 0n,
    );
  return {
    minimum: keepsMinimum ? settings.minimum.amount : 0n,
    pledge,
    loanPledges: primary ? sumCents(ownerOf(account, situation).lending.loans, pledgeOf) : 0n,
    freeze: freeze && day.postingDate < freeze.expiresOn ? freeze.amount : 0n,
    checkHolds: held('check'),
    cardHolds: held('card'),
    manualHolds: held('manual'),
    transferReserve: primary ? transferReserveOf(account, situation) : 0n,
    insuranceReserve: primary && settings.reserve.method === 'chosen_days' ? insurancePremium : 0n,
  };
}

export const totalOf = (deductions: deposits.Deductions): Cents =>
  sumCents(Object.values(deductions), (amount) => amount);

/**
 * The one available balance, for inquiries, tellers, cards and files alike. It may be negative.
 * Overdraft cover and courtesy pay are never part of it (12 CFR 707.11).
 */
export function availableIn(account: Account, situation: Situation): Cents {
  return balanceOf(account) - totalOf(deductionsFrom(account, situation));
}

export function balancesOf(
  account: Account,
  situation: Situation,
): { balance: Cents; available: Cents } {
  return { balance: balanceOf(account), available: availableIn(account, situation) };
}
