import { addMonths, deposits, type Cents, type Channel, type PlainDate } from '@estes/contracts';
import { earningAfter, type Earning } from '../certificates/interest.ts';

/** As much of an account's past as decisions need. Totals are summed from its postings. */
export interface Activity {
  readonly lastOn: PlainDate;
  /** Dormancy counts from it. */
  readonly lastByMemberOn: PlainDate;
  readonly overdrawn?: Overdrawn | undefined;
  /** Regulation D transfers in one month, written `2027-03`. */
  readonly transfers?: { readonly month: string; readonly count: number };
  /** Since the last monthly transfer. */
  readonly payrolls?: number;
  /** The checks of one banking day, in cents, which share Regulation CC's amounts. */
  readonly checks?: { readonly on: PlainDate; readonly total: string; readonly freed: string };
  /** The cents that nothing paid in one posting run, whose debits go back unless staff pay them. */
  readonly unpaid?: { readonly batch: number; readonly total: string };
  /** Only a certificate has it. */
  readonly earning?: Earning | undefined;
}

interface Overdrawn {
  readonly since: PlainDate;
  /** The closes that it has lasted, after the first. */
  readonly days: number;
  /** Nothing but card debits has been paid since. */
  readonly byCardsOnly: boolean;
}

export const newActivity = (on: PlainDate): Activity => ({ lastOn: on, lastByMemberOn: on });

/** Dividends, interest, penalties, service charges and withholding are not the member's doing. */
const PASSIVE_METHODS = new Set([7, 17, 27, 37, 39, 47, 77]);

const LIMITED_CODES = new Set([202, 206, 216, 280, 281, 282, 283, 284, 288]);
const INSURANCE_CODES = new Set([204, 224, 254, 263, 264, 274]);

/** Whether Regulation D would count it. A 287 is a transfer only when made over the internet. */
export function isLimitedTransfer(code: number, channel: Channel): boolean {
  return (
    LIMITED_CODES.has(code) ||
    INSURANCE_CODES.has(code) ||
    (code === 287 && channel === 'self_service')
  );
}

export function transfersIn({ transfers }: Activity, date: PlainDate): number {
  return transfers?.month === date.slice(0, 7) ? transfers.count : 0;
}

export function unpaidIn({ unpaid }: Activity, batch: number | undefined): Cents {
  return unpaid && unpaid.batch === batch ? BigInt(unpaid.total) : 0n;
}

export function isDormant(activity: Activity, today: PlainDate, months: number | null): boolean {
  // The cheap test first, since every card message asks.
  if (months === null || activity.lastByMemberOn === today) return false;
  return today > addMonths(activity.lastByMemberOn, months);
}

/** One line of an entry, from the account's side. */
export interface Line {
  readonly entry: deposits.Entry;
  readonly code: number;
  /** Positive into the account. */
  readonly amount: Cents;
  readonly balanceAfter: Cents;
}

const later = (a: PlainDate, b: PlainDate): PlainDate => (a > b ? a : b);

function overdrawnAfter(before: Overdrawn | undefined, line: Line): Overdrawn | undefined {
  const { entry, amount, balanceAfter } = line;
  if (balanceAfter >= 0n) return undefined;
  const byCard = entry.channel === 'card';
  if (!before) return { since: entry.businessDate, days: 0, byCardsOnly: byCard };
  const otherDebit = amount < 0n && !byCard && !entry.purpose.endsWith('fee');
  return otherDebit ? { ...before, byCardsOnly: false } : before;
}

export function afterPosting(before: Activity, line: Line): Activity {
  const { entry, code } = line;
  if (entry.purpose === 'message') return before;
  const after: { -readonly [Field in keyof Activity]: Activity[Field] } = {
    ...before,
    lastOn: later(before.lastOn, entry.businessDate),
    overdrawn: overdrawnAfter(before.overdrawn, line),
  };
  const passive =
    PASSIVE_METHODS.has(code % 100) ||
    entry.purpose === 'certificate_transfer' ||
    entry.purpose === 'returned_item' ||
    entry.purpose.endsWith('fee');
  // A certificate is meant to be left alone, so any posting keeps it from dormancy.
  if (!passive || before.earning) {
    after.lastByMemberOn = later(before.lastByMemberOn, entry.effectiveDate);
  }
  const step = deposits.isReversal(code) ? -1 : 1;
  const month = entry.businessDate.slice(0, 7);
  // The close of a month's last day posts after live work has begun the next month's count.
  if (isLimitedTransfer(code % 1000, entry.channel) && month >= (before.transfers?.month ?? '')) {
    after.transfers = { month, count: Math.max(0, transfersIn(before, entry.businessDate) + step) };
  }
  if (code % 1000 === deposits.codeOf('credit', 'payroll')) {
    after.payrolls = Math.max(0, (before.payrolls ?? 0) + step);
  } else if (entry.purpose === 'monthly_transfer' && line.amount < 0n) {
    after.payrolls = 0;
  }
  if (before.earning) {
    const change = { on: entry.effectiveDate, amount: line.amount, code };
    after.earning = earningAfter(before.earning, change);
  }
  return after;
}
