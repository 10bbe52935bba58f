/** What a month's cover costs. */
import { loans, maxCents, millionths, minCents, type Cents } from '@estes/contracts';

export type Method = 'balance' | 'with_interest';

export interface InsuredDebt {
  readonly balance: Cents;
  readonly originalAmount: Cents;
  /** For a month, whatever the loan's frequency. */
  readonly payment: Cents;
  readonly rate: string;
}

export interface Price {
  readonly amount: Cents;
  readonly rate: string;
  /** In months, when the rate depends on it. */
  readonly term?: number;
}

/** Fifty years. What a payment has not cleared by then is counted as it stands. */
const MOST_MONTHS = 600;
const RATE_PLACES = 10_000n;

/** Month by month, rounding each month's interest, with a short last payment. */
export function repaymentOf(
  balance: Cents,
  { payment, rate }: Pick<InsuredDebt, 'payment' | 'rate'>,
): { months: number; sum: Cents } {
  const interestOn = (owed: Cents): Cents => loans.halfUp(owed * millionths(rate), 12_000_000n);
  if (balance > 0n && payment <= interestOn(balance)) {
    const months = loans.MAX_INSURED_MONTHS;
    return { months, sum: balance + payment * BigInt(months) };
  }
  let [owed, sum, months] = [balance, 0n, 0];
  for (; owed > 0n && months < MOST_MONTHS; months++) {
    const due = owed + interestOn(owed);
    const paid = minCents(due, payment);
    [owed, sum] = [due - paid, sum + paid];
  }
  return { months, sum: sum + owed };
}

export function termOf(debt: InsuredDebt): number {
  const { months } = repaymentOf(maxCents(debt.originalAmount, debt.balance), debt);
  return Math.max(1, Math.min(months, loans.MAX_INSURED_MONTHS));
}

const upTo = (limit: Cents, amount: Cents): Cents =>
  limit > 0n ? minCents(limit, amount) : amount;

export function priceOf(
  { plan, risk, tariff }: { plan: loans.InsurancePlan; risk: loans.Risk; tariff: loans.Tariff },
  debt: InsuredDebt,
  method: Method,
): Price {
  const limit = risk === 'life' ? plan.lifeLimit : plan.disabilityLimit;
  const unit = BigInt(tariff.per) * RATE_PLACES;
  if (!tariff.termRates) {
    const { rate = '0' } = tariff;
    return { rate, amount: loans.halfUp(upTo(limit, debt.balance) * millionths(rate), unit) };
  }
  const term = termOf(debt);
  const rate = tariff.termRates[term - 1] ?? '0';
  const base = method === 'balance' ? debt.balance : repaymentOf(debt.balance, debt).sum;
  // The insurer pays only so much a month, and charges for that part of the payment.
  const payment = maxCents(1n, debt.payment);
  const insured = upTo(limit, base) * upTo(plan.paymentLimit, payment);
  return { term, rate, amount: loans.halfUp(insured * millionths(rate), unit * payment) };
}
