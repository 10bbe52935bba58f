import {
  addDays,
  dateParts,
  daysBetween,
  minCents,
  sumCents,
  type Cents,
  type deposits,
  type Percent,
  type PlainDate,
} from '@estes/contracts';
import { Decimal } from 'decimal.js';

const Exact = Decimal.clone({ precision: 40, rounding: Decimal.ROUND_HALF_UP });

/**
 * What the next payment of interest is reckoned from. Every posting adds to it, so a reversal or
 * a back-dated entry is counted like any other, and nothing is written on a day without one.
 */
export interface Earning {
  /** The first day that has been neither paid nor carried. */
  readonly from: PlainDate;
  /** Cents, with their fraction, that were earned before then and are still owed. */
  readonly carried: string;
  /** Cents by which the balance has changed since, by effective date. */
  readonly changes: Readonly<Record<string, string>>;
}

export const earningFrom = (from: PlainDate, carried = '0'): Earning => ({
  ...{ from, carried, changes: {} },
});

const INTEREST_REVERSED = 1147;

export function earningAfter(
  before: Earning,
  { on, amount, code }: { on: PlainDate; amount: Cents; code: number },
): Earning {
  const changes = { ...before.changes, [on]: String(BigInt(before.changes[on] ?? 0) + amount) };
  // Interest that is taken back was still earned, so it is owed again.
  const owed = code === INTEREST_REVERSED ? -amount : 0n;
  return { ...before, changes, carried: new Exact(before.carried).plus(String(owed)).toFixed() };
}

type Method = Pick<deposits.CertificateProfile, 'rate' | 'basis' | 'compounding'>;

/** Every month ends on its 30th, so that the days of adjoining periods add up. */
function dayNumber360(date: PlainDate): number {
  const { year, month, day } = dateParts(date);
  return year * 360 + month * 30 + (dateParts(addDays(date, 1)).day === 1 ? 30 : day);
}

/** On the cents from one day up to, and not including, another. */
function interestOn(cents: Decimal, method: Method, from: PlainDate, to: PlainDate): Decimal {
  const { rate, basis, compounding } = method;
  if (to <= from) return new Exact(0);
  const days = basis === '30_360' ? dayNumber360(to) - dayNumber360(from) : daysBetween(from, to);
  const divisor = basis === 'actual_365' ? 365_00 : 360_00;
  if (compounding === 'none') return cents.times(rate).times(days).div(divisor);
  return new Exact(rate).div(divisor).plus(1).pow(days).minus(1).times(cents);
}

export interface Holding {
  readonly balance: Cents;
  readonly earning: Earning;
}

/** What is owed on the morning of a date, in cents with their fraction. */
export function owedOn(date: PlainDate, method: Method, { balance, earning }: Holding): Decimal {
  const changes = Object.entries(earning.changes) as [PlainDate, string][];
  const opening = new Exact(String(balance - sumCents(changes, ([, cents]) => BigInt(cents))));
  const bearing = method.compounding === 'daily' ? opening.plus(earning.carried) : opening;
  return Exact.sum(
    earning.carried,
    interestOn(bearing, method, earning.from, date),
    ...changes.map(([on, cents]) => interestOn(new Exact(cents), method, on, date)),
  );
}

/** Starts a new period on the date. Changes that take effect later still wait for their day. */
export function restarted({ from, changes }: Earning, date: PlainDate, carried = '0'): Earning {
  const later = Object.entries(changes).filter(([on]) => on > date);
  return { from: date > from ? date : from, carried, changes: Object.fromEntries(later) };
}

export const rounded = (cents: Decimal): Cents => BigInt(cents.toFixed(0, Decimal.ROUND_HALF_UP));

export const percentOf = (cents: Cents, rate: Percent): Cents =>
  rounded(new Exact(String(cents)).times(rate).div(100));

export const isHigher = (rate: Percent, than: Percent): boolean =>
  new Exact(rate).greaterThan(than);

/** Simple interest on a 365-day year, whatever the basis, and whether or not it has been earned. */
export function penaltyOn(
  terms: Pick<deposits.CertificateTerms, 'penalty' | 'rate' | 'originalAmount'>,
  { balance, withdrawn }: { balance: Cents; withdrawn: Cents },
): Cents {
  if (!terms.penalty) return 0n;
  const { days, on } = terms.penalty;
  const base = { original_amount: terms.originalAmount, balance, amount_withdrawn: withdrawn }[on];
  const penalty = new Exact(String(base)).times(terms.rate).times(days).div(365_00);
  return minCents(rounded(penalty), balance);
}
