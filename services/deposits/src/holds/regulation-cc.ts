/** When deposited checks must be available, at the latest: 12 CFR 229.10 to 229.13. */
import {
  addBankingDays,
  maxCents,
  minCents,
  type Cents,
  type deposits,
  type PlainDate,
} from '@estes/contracts';

/** Newest first. They are adjusted for inflation every five years (229.11). */
const AMOUNTS = [
  { from: '2025-07-01', nextDay: 275_00n, large: 6725_00n },
  { from: '2020-07-01', nextDay: 225_00n, large: 5525_00n },
];
const FIRST_AMOUNTS = { nextDay: 200_00n, large: 5000_00n };

/** What a banking day's earlier checks have used of the amounts that they all share. */
export interface Tally {
  readonly total: Cents;
  readonly freed: Cents;
}

export interface Deposit {
  readonly bankingDay: PlainDate;
  /** In the customer's first 30 days. */
  readonly newAccount: boolean;
  readonly earlyRelease: boolean;
}

export interface Release {
  readonly amount: Cents;
  readonly on: PlainDate;
  readonly ground: 'standard' | 'new_account' | Exception;
}

type Hold = NonNullable<deposits.DepositedCheck['hold']>;
type Exception = Exclude<Hold, 'none' | 'standard'>;
type Check = deposits.DepositedCheck & { readonly hold: Hold };

function usualDay({ kind, takenAt }: Check): number {
  if (takenAt === 'foreign_atm') return 5;
  return kind === 'other' || (kind === 'official' && takenAt === 'unattended') ? 2 : 1;
}

/** The day for what an exception, or a new account, lets be held longer, and how much that is. */
function extension(
  check: Check,
  { newAccount }: Deposit,
  excess: Cents,
): { amount: Cents; day: number; ground: Release['ground'] } {
  const { amount, kind, hold } = check;
  if (newAccount) {
    const government = kind === 'treasury' || kind === 'official';
    return { amount: government ? excess : amount, day: 9, ground: 'new_account' };
  }
  if (hold === 'none' || hold === 'standard') return { amount: 0n, day: 0, ground: 'standard' };
  // 229.13(h)(4)
  const day = kind === 'on_us' ? 2 : check.takenAt === 'foreign_atm' ? 11 : 7;
  return { amount: hold === 'large_deposit' ? excess : amount, day, ground: hold };
}

/** The parts of a check that are held, earliest first, and the day's tally with it. */
export function releasesOf(
  check: Check,
  deposit: Deposit,
  before: Tally,
): { releases: Release[]; tally: Tally } {
  const { bankingDay, earlyRelease } = deposit;
  const { nextDay, large } = AMOUNTS.find(({ from }) => from <= bankingDay) ?? FIRST_AMOUNTS;
  const total = before.total + check.amount;
  const excess = minCents(check.amount, maxCents(0n, total - large));
  const ofOrdinary = check.kind === 'other' && check.takenAt !== 'foreign_atm';
  if (check.hold === 'none') {
    // What is free at once also meets the duty to free the next-day amount.
    const freed = before.freed + (ofOrdinary ? check.amount : 0n);
    return { releases: [], tally: { total, freed } };
  }

  const longer = extension(check, deposit, excess);
  const ordinary = check.amount - longer.amount;
  const allowance = earlyRelease ? nextDay : maxCents(0n, nextDay - before.freed);
  const first = ofOrdinary ? minCents(ordinary, allowance) : 0n;
  const parts = [
    { amount: earlyRelease ? 0n : first, day: 1, ground: 'standard' },
    { amount: ordinary - first, day: usualDay(check), ground: 'standard' },
    longer,
  ] as const;
  const releases = parts
    .filter(({ amount }) => amount > 0n)
    .map(({ amount, day, ground }) => ({ amount, ground, on: addBankingDays(bankingDay, day) }));
  return { releases, tally: { total, freed: before.freed + first } };
}
