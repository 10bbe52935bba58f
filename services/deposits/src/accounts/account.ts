import {
  formatAccountNumber,
  Refusal,
  sumCents,
  type AccountNumber,
  type Cents,
  type deposits,
  type MemberNumber,
  type PlainDate,
} from '@estes/contracts';

export interface Hold {
  readonly id: string;
  readonly kind: deposits.HoldView['kind'];
  readonly amount: Cents;
  readonly description: string;
  readonly placedAt: Date;
  readonly expiresAt: Date | null;
}

export interface Account extends AccountNumber {
  readonly id: string;
  readonly product: string;
  readonly kind: deposits.AccountKind;
  readonly controlAccount: string;
  readonly openedOn: PlainDate;
  readonly booked: Cents;
  /** The net of its entries in the after-hours journal. */
  readonly pending: Cents;
  /** The sequence number of its latest posting. */
  readonly lastPosting: number;
  /** Those not released. Some may have expired. */
  readonly holds: readonly Hold[];
}

/** All that the gate knows of one member. It is locked, versioned and cached as a whole. */
export interface Membership {
  readonly member: MemberNumber;
  readonly version: number;
  readonly accounts: readonly Account[];
}

export const isInForce = ({ expiresAt }: Hold, now: Date): boolean => !expiresAt || expiresAt > now;

export const balanceOf = (account: Account): Cents => account.booked + account.pending;

export function heldIn(account: Account, now: Date): Cents {
  return sumCents(account.holds, (hold) => (isInForce(hold, now) ? hold.amount : 0n));
}

/** The one available balance, for inquiries, tellers, cards and files alike. It may be negative. */
export function availableIn(account: Account, now: Date): Cents {
  return balanceOf(account) - heldIn(account, now);
}

export function balancesOf(account: Account, now: Date): { balance: Cents; available: Cents } {
  return { balance: balanceOf(account), available: availableIn(account, now) };
}

export const numberOf = ({ member, suffix }: Account): AccountNumber => ({ member, suffix });

export function viewOf(account: Account, now: Date): deposits.AccountView {
  const { id, product, kind, openedOn, pending } = account;
  const figures = { ...balancesOf(account, now), pending, held: heldIn(account, now) };
  return { id, accountNumber: numberOf(account), product, kind, openedOn, ...figures };
}

export function findAccount(
  membership: Membership | undefined,
  number: AccountNumber,
): Account | Refusal {
  return (
    membership?.accounts.find(({ suffix }) => suffix === number.suffix) ??
    new Refusal('account_not_found', `There is no account ${formatAccountNumber(number)}.`)
  );
}
