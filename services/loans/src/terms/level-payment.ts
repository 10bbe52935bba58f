import type { Cents, Percent } from '@estes/contracts';
import { Decimal } from 'decimal.js';
import { periodOf, PERIODS_A_YEAR, type Calendar } from '../dues/calendar.ts';

const Exact = Decimal.clone({ precision: 40, rounding: Decimal.ROUND_HALF_UP });

/** The payment whose `count` installments are worth `amount` today, rounded half up. */
export function levelPayment(
  { amount, rate, count }: { amount: Cents; rate: Percent; count: number },
  calendar: Calendar,
): Cents {
  const periodic = new Exact(rate).div(100 * PERIODS_A_YEAR[calendar.frequency]);
  const discount = new Exact(1).div(periodic.plus(1));
  let worth = new Exact(periodic.isZero() ? count : 0);
  if (!periodic.isZero() && !calendar.seasonalSkip) {
    worth = new Exact(1).minus(discount.pow(count)).div(periodic);
  } else if (!periodic.isZero()) {
    for (let at = 0; at < count; at++) worth = worth.plus(discount.pow(periodOf(calendar, at) + 1));
  }
  return BigInt(new Exact(String(amount)).div(worth).toFixed(0));
}
