/** The actuarial method of 12 CFR part 1026, appendix J, for a single advance. */
import {
  formatCents,
  formatDollars,
  loans,
  millionths,
  Refusal,
  sumCents,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { periodsOn } from '../dues/calendar.ts';
import * as time from './unit-periods.ts';

export interface Flow {
  readonly on: PlainDate;
  readonly amount: Cents;
  /** That of its series, which settles whether February's 28 days are a month or four weeks. */
  readonly interval?: loans.Interval | undefined;
}

export interface Apr {
  /** In millionths, and not yet rounded. */
  readonly exact: bigint;
  readonly apr: string;
  readonly unitPeriod: string;
  /** Beyond an odd first period, or an odd first or last payment (12 CFR 1026.22(a)(3)). */
  readonly irregular: boolean;
}

export const impossible = (why: string): Refusal => new Refusal('impossible_terms', `${why}.`);

/** Rates are solved as whole multiples of this much less than one. */
const ONE = 10n ** 15n;
const MOST_PER_PERIOD = 100n * ONE;
/** The work grows with the unit periods, which may be days. */
const MAX_YEARS = 60;

export function flowsOf(all: readonly loans.Series[]): Flow[] | Refusal {
  if (all.reduce((sum, { count }) => sum + count, 0) > loans.MAX_PAYMENTS) {
    return impossible(`payments: must be at most ${loans.MAX_PAYMENTS} in all`);
  }
  const unspaced = all.findIndex(({ count, frequency }) => count > 1 && !frequency);
  if (unspaced >= 0) return impossible(`payments.${unspaced}.frequency: is needed for a series`);
  const byDate = new Map<PlainDate, Flow>();
  for (const { firstDate, count, amount, frequency: interval } of all) {
    for (let at = 0; at < count; at++) {
      const on = periodsOn(firstDate, interval ?? 'single', at);
      if (on >= '2200') return impossible('payments: must end before 2200');
      const earlier = byDate.get(on);
      const sum = amount + (earlier?.amount ?? 0n);
      byDate.set(on, { on, amount: sum, interval: interval ?? earlier?.interval });
    }
  }
  return [...byDate.values()].sort((a, b) => (a.on < b.on ? -1 : 1));
}

function periodsOf(advancedOn: PlainDate, flows: readonly Flow[]): time.Period[] {
  return flows.map(({ on, interval }, at) => {
    const from = flows[at - 1]?.on ?? advancedOn;
    const stated = [interval, flows[at - 1]?.interval]
      .flatMap((each) => (each && flows.length > 1 ? time.periodOfInterval(each) : []))
      .find((period) => time.isApart(period, from, on));
    return stated ?? time.periodBetween(from, on);
  });
}

type Timed = time.Span & { readonly amount: Cents };

/** What the payments are worth at the advance, in cents times `ONE`. */
function worthAt(rate: bigint, payments: readonly Timed[]): bigint {
  let [worth, discount, periods] = [0n, ONE * ONE, 0];
  for (const { amount, whole, part, of } of payments) {
    for (; periods < whole && discount > 0n; periods++) discount = (discount * ONE) / (ONE + rate);
    worth += (amount * discount) / (ONE + (rate * BigInt(part)) / BigInt(of));
  }
  return worth;
}

export function aprOf(
  amountFinanced: Cents,
  advancedOn: PlainDate,
  flows: readonly Flow[],
): Apr | Refusal {
  if (flows.some(({ on }) => on <= advancedOn)) {
    return impossible(`payments: must all come after the advance, on ${advancedOn}`);
  }
  if (flows.some(({ on }) => loans.monthsBetween(advancedOn, on) > 12 * MAX_YEARS)) {
    return impossible(`payments: must end within ${MAX_YEARS} years of the advance`);
  }
  const total = sumCents(flows, ({ amount }) => amount);
  if (total < amountFinanced) {
    return impossible(`payments: come to ${formatDollars(total)}, which is less than is financed`);
  }
  const periods = periodsOf(advancedOn, flows);
  const unit = time.unitPeriodOf(periods);
  const payments: Timed[] = [];
  for (const [at, { on, amount }] of flows.entries()) {
    const [last, period = unit] = [payments.at(-1), periods[at]];
    const span = time.isSame(period, unit)
      ? { part: 0, of: 1, ...last, whole: (last?.whole ?? 0) + 1 }
      : time.spanOf(unit, advancedOn, on);
    payments.push({ ...span, amount });
  }

  const wanted = amountFinanced * ONE;
  let [low, high] = [0n, MOST_PER_PERIOD];
  if (worthAt(high, payments) > wanted)
    return impossible('payments: imply a rate beyond reckoning');
  while (high - low > 1n) {
    const middle = (low + high) / 2n;
    if (worthAt(middle, payments) >= wanted) low = middle;
    else high = middle;
  }
  const [times, every] = time.perYear(unit);
  const inParts = (parts: bigint): bigint =>
    loans.halfUp(low * BigInt(times) * parts, ONE * BigInt(every));
  const inner = flows.slice(1, -1);
  return {
    exact: inParts(1_000_000n),
    apr: formatCents(inParts(10_000n)),
    unitPeriod: time.nameOf(unit),
    irregular:
      periods.slice(1).some((period) => !time.isSame(period, unit)) ||
      inner.some(({ amount }) => amount !== inner[0]?.amount),
  };
}

/** An eighth of a point, or a quarter for an irregular loan. */
export function isWithinTolerance({ exact, irregular }: Apr, disclosed: string): boolean {
  const gap = millionths(disclosed) - exact;
  return (gap < 0n ? -gap : gap) <= (irregular ? 2500n : 1250n);
}
