/** What a loan owes on a date. The gate and `loans` must agree on it to the cent. */
import { z } from 'zod';
import { maxCents, money, type Cents } from '../values/money.ts';
import { millionths, percent, type Percent } from '../values/percent.ts';
import { addMonths, dateParts, daysBetween, plainDate } from '../values/plain-date.ts';
import type { PlainDate } from '../values/plain-date.ts';

export const interestMethod = z
  .enum(['actual_365', 'actual_360', 'monthly_360'])
  .describe('Days over 365, days over 360, or a twelfth of the rate for each month');
export type InterestMethod = z.output<typeof interestMethod>;

export const specialRate = z.strictObject({
  kind: z
    .enum(['introductory', 'deferment', 'active_duty'])
    .describe('`active_duty` caps the rate (50 USC 3937), and the others replace it'),
  rate: percent,
  from: plainDate,
  until: plainDate.nullable().describe('The first day that it no longer applies'),
});
export type SpecialRate = z.output<typeof specialRate>;

export const debt = z.object({
  method: interestMethod,
  rate: percent,
  specialRates: z.array(specialRate).readonly(),
  maturesOn: plainDate.nullable(),
  principal: money,
  /** Premiums within the principal that may not be financed (12 CFR 1026.36(i)). */
  unfinanced: money,
  /** Reckoned and unpaid. It is negative while a short first month is still to be credited. */
  interestOwing: money,
  /** The first day whose interest has not been reckoned. */
  interestFrom: plainDate,
  lateFees: money,
});
export type Debt = Readonly<z.output<typeof debt>>;

export const isRunning = ({ from, until }: SpecialRate, date: PlainDate): boolean =>
  from <= date && (!until || date < until);

export function rateOn({ rate, specialRates }: Debt, date: PlainDate): Percent {
  const running = specialRates.filter((each) => isRunning(each, date));
  const agreed = running.findLast(({ kind }) => kind !== 'active_duty')?.rate ?? rate;
  const cap = running.find(({ kind }) => kind === 'active_duty')?.rate;
  return cap !== undefined && millionths(cap) < millionths(agreed) ? cap : agreed;
}

/** Each day's rate in millionths, summed. */
function rateDays(debt: Debt, from: PlainDate, until: PlainDate): bigint {
  const changes = debt.specialRates
    .flatMap((special) => [special.from, special.until ?? until])
    .filter((date) => from < date && date < until);
  let [sum, start] = [0n, from];
  for (const end of from < until ? [...changes.sort(), until] : []) {
    sum += millionths(rateOn(debt, start)) * BigInt(daysBetween(start, end));
    start = end;
  }
  return sum;
}

export function monthsBetween(from: PlainDate, to: PlainDate): number {
  const [earlier, later] = [dateParts(from), dateParts(to)];
  return (later.year - earlier.year) * 12 + later.month - earlier.month;
}

/** A month is owed whole from the first of the month that it is paid in. After maturity, days are. */
function byMonths(debt: Debt, date: PlainDate): { sum: bigint; through: PlainDate } {
  const { interestFrom, maturesOn } = debt;
  const matured = maturesOn !== null && date > maturesOn;
  const months = Math.max(0, monthsBetween(interestFrom, matured ? maturesOn : date));
  let sum = 0n;
  for (let month = 0; month < months; month++) {
    sum += millionths(rateOn(debt, addMonths(interestFrom, month))) * 30n;
  }
  if (!matured) return { sum, through: addMonths(interestFrom, months) };
  const from = interestFrom > maturesOn ? interestFrom : maturesOn;
  return { sum: sum + rateDays(debt, from, date), through: date };
}

export const halfUp = (amount: bigint, divisor: bigint): bigint =>
  (2n * amount + divisor) / (2n * divisor);

/** A leap year has 365 days too. */
export const daysInYear = ({ method }: Debt): bigint => (method === 'actual_365' ? 365n : 360n);

/** Moves the interest of the days before `date` into what is owing. That is its only rounding. */
export function reckoned<D extends Debt>(debt: D, date: PlainDate): D {
  const { sum, through } =
    debt.method === 'monthly_360'
      ? byMonths(debt, date)
      : { sum: rateDays(debt, debt.interestFrom, date), through: date };
  if (through <= debt.interestFrom) return debt;
  const earned = halfUp((debt.principal - debt.unfinanced) * sum, daysInYear(debt) * 1_000_000n);
  const interestOwing = maxCents(0n, debt.interestOwing + earned);
  return { ...debt, interestOwing, interestFrom: through };
}

export const interestOn = (debt: Debt, date: PlainDate): Cents =>
  maxCents(0n, reckoned(debt, date).interestOwing);

export const payoffOn = (debt: Debt, date: PlainDate): Cents =>
  debt.principal + interestOn(debt, date) + debt.lateFees;
