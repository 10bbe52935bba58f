import {
  minCents,
  type AccountNumber,
  type ach,
  type Cents,
  type PlainDate,
} from '@estes/contracts';

export const isSameAccount = (a: AccountNumber, b: AccountNumber): boolean =>
  a.member === b.member && a.suffix === b.suffix;

/**
 * Fills the splits in their order, the last perhaps in part. What they leave belongs to the
 * residual account, and so does the portion of an account that `mayTake` refuses.
 */
export function portionsOf(
  credit: { readonly amountCents: Cents; readonly settlementDate: PlainDate },
  { splits, residualAccount }: Pick<ach.CrossReference, 'splits' | 'residualAccount'>,
  mayTake: (account: AccountNumber) => boolean = () => true,
): ach.Portion[] {
  const portions: ach.Portion[] = [];
  let left = credit.amountCents;
  for (const split of splits) {
    const { change } = split;
    const inForce = change && change.from <= credit.settlementDate ? change : split;
    const [account, amount] = [inForce.accountNumber, minCents(inForce.amount, left)];
    if (amount === 0n) continue;
    left -= amount;
    // A split to the residual account only keeps its amount from the splits after it.
    if (isSameAccount(account, residualAccount) || !mayTake(account)) continue;
    portions.push({ account, amount });
  }
  return portions;
}

export const accountsOf = (splits: readonly ach.Split[]): AccountNumber[] =>
  splits.flatMap(({ accountNumber, change }) =>
    change ? [accountNumber, change.accountNumber] : [accountNumber],
  );
