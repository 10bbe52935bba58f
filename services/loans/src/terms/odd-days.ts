import {
  addMonths,
  daysBetween,
  loans,
  millionths,
  type Cents,
  type PlainDate,
} from '@estes/contracts';

/**
 * A loan that is reckoned by months begins them one month before its first payment. The days up to
 * then are charged apart, and credited if that month began before `from`.
 */
export function oddDaysOf(
  debt: loans.Debt,
  from: PlainDate,
  firstDueOn: PlainDate,
): { interest: Cents; interestFrom: PlainDate } {
  if (debt.method !== 'monthly_360') return { interest: 0n, interestFrom: from };
  const interestFrom = addMonths(firstDueOn, -1);
  const days = daysBetween(from, interestFrom);
  const yearly = (debt.principal - debt.unfinanced) * millionths(loans.rateOn(debt, from));
  const interest = loans.halfUp(yearly * BigInt(Math.abs(days)), 360_000_000n);
  return { interest: days < 0 ? -interest : interest, interestFrom };
}
