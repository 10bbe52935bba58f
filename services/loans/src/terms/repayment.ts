/** Turns the terms that were asked for into due dates and a payment, or says why they cannot be. */
import {
  addMonths,
  dateParts,
  formatDollars,
  loans,
  maxCents,
  millionths,
  Refusal,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import type { z } from 'zod';
import type { NewTerms } from '../actions/action.ts';
import { percentOf } from '../actions/payment-rules.ts';
import { dueDate, periodOf, periodsOn, PERIODS_A_YEAR, type Calendar } from '../dues/calendar.ts';
import { impossible } from './apr.ts';
import { levelPayment } from './level-payment.ts';

export type Asked = z.output<z.ZodObject<typeof loans.repayment>>;

export interface Basis {
  readonly structure: loans.Product['structure'];
  readonly paymentRule: loans.PaymentRule;
  /** As it will stand on `today`, at the rate that is asked for. */
  readonly debt: loans.Debt;
  readonly expiresOn: PlainDate | null;
  readonly today: PlainDate;
}

const MAX_YEARS = 50;
const MAX_SEASONAL_YEARS = 20;

export function faultOfRule(
  { kind }: loans.PaymentRule,
  { frequency, seasonalSkip }: Calendar,
  matures: boolean,
): string | undefined {
  if (kind === 'fixed') return undefined;
  if (seasonalSkip) return 'seasonalSkip: is not for a variable payment';
  if (frequency === 'single') return 'paymentRule: must be fixed for a single payment';
  if (kind === 'by_month' && frequency !== 'monthly') return 'paymentRule: needs a monthly loan';
  return kind === 'reamortize' && !matures ? 'paymentRule: needs a maturity date' : undefined;
}

function faultOfCalendar(calendar: Calendar, asked: Asked, basis: Basis): string | undefined {
  const { firstDueOn, frequency, seasonalSkip } = calendar;
  const { payments = 1, balloonDate } = asked;
  const { today, structure, debt } = basis;
  const isSingle = frequency === 'single';
  const perYear = (PERIODS_A_YEAR[frequency] * (12 - (seasonalSkip?.months ?? 0))) / 12;
  const years = seasonalSkip ? MAX_SEASONAL_YEARS : MAX_YEARS;
  const latest = addMonths(today, isSingle ? 12 * MAX_YEARS : 24);
  const faults: [unknown, string][] = [
    [isSingle && !asked.firstPaymentDate, 'firstPaymentDate: is needed for a single payment'],
    [firstDueOn <= today, `firstPaymentDate: must be after ${today}`],
    [firstDueOn > latest, `firstPaymentDate: must be by ${latest}`],
    [structure === 'single_payment' && !isSingle, 'frequency: must be single for this product'],
    [isSingle && structure === 'line', 'frequency: cannot be single for a line'],
    [isSingle && payments > 1, 'payments: must be 1 for a single payment'],
    [isSingle && asked.payment, 'payment: is worked out for a single payment'],
    [payments / perYear > years, `payments: must fall within ${years} years`],
    [
      debt.method === 'monthly_360' && frequency !== 'monthly',
      'frequency: must be monthly for monthly_360 interest',
    ],
    [
      seasonalSkip && PERIODS_A_YEAR[frequency] < 12,
      'seasonalSkip: needs monthly or more frequent payments',
    ],
    [seasonalSkip && !asked.payments, 'seasonalSkip: needs a number of payments'],
    [balloonDate && structure !== 'installments', 'balloonDate: is only for an installment loan'],
    [balloonDate && balloonDate <= firstDueOn, 'balloonDate: must be after the first payment'],
    [
      balloonDate && balloonDate > addMonths(today, 12 * years),
      `balloonDate: must be within ${years} years`,
    ],
  ];
  const fault = faults.find(([applies]) => applies)?.[1];
  if (fault) return fault;
  return periodOf(calendar, 0) > 0 ? 'firstPaymentDate: must not be in a skipped month' : undefined;
}

function firstPaymentOf(calendar: Calendar, asked: Asked, basis: Basis): Cents | undefined {
  const { debt, today } = basis;
  const rule = asked.paymentRule ?? basis.paymentRule;
  if (calendar.frequency === 'single') {
    return loans.payoffOn({ ...debt, lateFees: 0n }, calendar.firstDueOn);
  }
  if (rule.kind === 'percent_of_balance') {
    return maxCents(rule.minimum, percentOf(debt.principal, rule.percent));
  }
  const { month } = dateParts(calendar.firstDueOn);
  const given = (rule.kind === 'by_month' && rule.amounts[month - 1]) || asked.payment;
  if (given || !asked.payments) return given;
  // A fixed payment must last beyond an introductory rate, and any other will be set again.
  const rate = rule.kind === 'reamortize' ? loans.rateOn(debt, today) : debt.rate;
  const amount = debt.principal + maxCents(0n, debt.interestOwing);
  return levelPayment({ amount, rate, count: asked.payments }, calendar);
}

export function termsOf(asked: Asked, basis: Basis): NewTerms | Refusal {
  const { structure, debt, today } = basis;
  const { rate, balloonDate, seasonalSkip = null } = asked;
  const frequency = asked.frequency ?? (structure === 'single_payment' ? 'single' : 'monthly');
  const firstDueOn = asked.firstPaymentDate ?? periodsOn(today, frequency, 1);
  const calendar = { firstDueOn, frequency, seasonalSkip };
  const misdated = faultOfCalendar(calendar, asked, basis);
  if (misdated) return impossible(misdated);

  const payments = frequency === 'single' ? 1 : (asked.payments ?? null);
  const lastDueOn = payments === null ? null : dueDate(calendar, payments - 1);
  if (balloonDate && lastDueOn && balloonDate >= lastDueOn) {
    return impossible(`balloonDate: must be before the last of the payments, on ${lastDueOn}`);
  }
  const maturesOn = structure === 'line' ? basis.expiresOn : (balloonDate ?? lastDueOn);
  const paymentRule = asked.paymentRule ?? basis.paymentRule;
  const unruly = faultOfRule(paymentRule, calendar, maturesOn !== null);
  if (unruly) return impossible(unruly);

  const payment = firstPaymentOf(calendar, asked, basis);
  if (payment === undefined) return impossible('payments: is needed, unless a payment is given');
  if (payment === 0n) return impossible('payments: are so many that each would be under a cent');
  const periods = BigInt(PERIODS_A_YEAR[frequency]) * 1_000_000n;
  const interest = loans.halfUp(debt.principal * millionths(rate), periods);
  const isSet = paymentRule.kind === 'fixed' && frequency !== 'single';
  if (isSet && (balloonDate ? payment < interest : payment <= interest)) {
    const short = `${formatDollars(payment)} does not cover a period's interest`;
    return impossible(`payment: of ${short} of ${formatDollars(interest)} and some principal`);
  }
  const unpaid = { passed: 0, deferred: 0, billed: [], paidToDate: 0n, feesTaken: 0n };
  const dues = { ...calendar, ...unpaid, payment };
  return { rate, dues, maturesOn, payments, balloon: balloonDate !== undefined, paymentRule };
}

export function warningsOf({ dues, balloon }: NewTerms, last: Cents | undefined): string[] {
  const { firstDueOn, frequency, payment } = dues;
  const warnings: string[] = [];
  const byMonths = PERIODS_A_YEAR[frequency] <= 12 && frequency !== 'single';
  if (byMonths && dateParts(firstDueOn).day >= 29) {
    warnings.push('A month that lacks the day of the first payment has it due on its last day.');
  }
  // 12 CFR 1026.18(s)(5)(i)
  if (!balloon && last !== undefined && last > 2n * payment) {
    warnings.push(`The last payment, ${formatDollars(last)}, is large enough to be a balloon.`);
  }
  return warnings;
}
