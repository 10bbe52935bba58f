/** A new loan's state and figures, from an offer. */
import {
  addMonths,
  formatDollars,
  isRefusal,
  loans,
  maxCents,
  millionths,
  type Cents,
  type PlainDate,
  type Refusal,
} from '@estes/contracts';
import type { NewTerms } from '../actions/action.ts';
import { apply } from '../actions/apply.ts';
import { NO_TOTALS, type State } from '../state/state.ts';
import { impossible } from './apr.ts';
import { ceilingOn, noteCeilingOn, overCeiling, type Lending } from './ceilings.ts';
import { figuresOf, type Figures } from './disclosure.ts';
import { oddDaysOf } from './odd-days.ts';
import { termsOf, warningsOf } from './repayment.ts';

export interface Origination extends Figures {
  /** Before its proceeds are paid. */
  readonly state: State;
  readonly proceeds: Cents;
  readonly warnings: string[];
}

export interface Occasion extends Omit<Lending, 'paydayAlternative'> {
  readonly product: loans.Product;
  readonly today: PlainDate;
}

/** A loan that owes `debt`, and to which nothing has yet happened. */
export function newState(
  debt: loans.Debt,
  terms: NewTerms,
  { product, today }: Pick<Occasion, 'product' | 'today'>,
): State {
  return {
    ...debt,
    ...terms,
    ...{ asOf: today, openedOn: today, closedOn: null, assessedThrough: today },
    ...{ originalAmount: debt.principal, originalRate: terms.rate },
    ...{ originalFirstDueOn: terms.dues.firstDueOn, amortizedAt: loans.rateOn(debt, today) },
    ...{ line: null, dwelling: product.dwelling, closingCharges: null, pledge: null },
    paysAhead: product.paysAhead || terms.dues.frequency !== 'monthly',
    ...{ escrowPayment: 0n, escrowOwed: 0n, index: null, anniversary: null, recent: [] },
    ...{ firstDelinquentOn: null, keepsDelinquency: false, chargeOff: null, totals: NO_TOTALS },
    ...{ lastPaymentOn: null, lastAdvanceOn: null, lastAction: null },
  };
}

function faultOfOffer(offer: loans.Offer, { product, today }: Occasion): string | undefined {
  const { amount, creditLimit, expiresOn, interestMethod = product.interestMethod } = offer;
  if (product.structure !== 'line') {
    if (!amount) return 'amount: is needed';
    if (creditLimit) return 'creditLimit: is only for a line of credit';
    return expiresOn && 'expiresOn: is only for a line of credit';
  }
  if (!creditLimit) return 'creditLimit: is needed for a line of credit';
  if (amount && amount > creditLimit) return 'amount: must not be over the credit limit';
  if (interestMethod === 'monthly_360') return 'interestMethod: must be by days for a line';
  return expiresOn && expiresOn <= today ? `expiresOn: must be after ${today}` : undefined;
}

/** Only such a loan has the higher ceiling (12 CFR 701.21(c)(7)(iv)). */
function faultOfPaydayAlternative(
  amount: Cents,
  { maturesOn, balloon }: NewTerms,
  { product, today }: Occasion,
): string | undefined {
  const why = 'for a payday alternative';
  if (amount > 2_000_00n) return `amount: must be at most $2,000.00 ${why}`;
  const isShort = maturesOn !== null && maturesOn <= addMonths(today, 12);
  const amortizes = product.structure !== 'line' && !balloon;
  return isShort && amortizes
    ? undefined
    : `payments: must repay it in full within 12 months ${why}`;
}

export function originate(offer: loans.Offer, occasion: Occasion): Origination | Refusal {
  const { product, today } = occasion;
  const { amount = 0n, rate, introductory, creditLimit, expiresOn = null } = offer;
  const fault = faultOfOffer(offer, occasion);
  if (fault) return impossible(fault);
  const method = offer.interestMethod ?? product.interestMethod;
  const lending = { ...occasion, paydayAlternative: product.paydayAlternative };
  const ceiling = noteCeilingOn(lending, { method }, today);
  const tooHigh =
    overCeiling(millionths(rate), ceiling, 'rate:') ??
    overCeiling(millionths(introductory?.rate ?? '0'), ceiling, 'introductory.rate:');
  if (tooHigh) return tooHigh;

  const specialRates = [introductory ?? []].flat().map(({ rate, months }) => {
    return { kind: 'introductory', rate, from: today, until: addMonths(today, months) } as const;
  });
  const debt: loans.Debt = {
    ...{ method, rate, specialRates },
    ...{ principal: amount, unfinanced: 0n, interestOwing: 0n, lateFees: 0n },
    ...{ interestFrom: today, maturesOn: null },
  };
  const terms = termsOf(offer, { ...product, debt, expiresOn, today });
  if (isRefusal(terms)) return terms;
  const unfit = product.paydayAlternative && faultOfPaydayAlternative(amount, terms, occasion);
  if (unfit) return impossible(unfit);

  const odd = oddDaysOf(debt, today, terms.dues.firstDueOn);
  const { points = 0n, originationFee: fee = 0n } = offer;
  const interest = maxCents(0n, odd.interest);
  const prepaid = interest + points + fee;
  if (prepaid > 0n && prepaid >= amount) {
    return impossible(`amount: must be more than the ${formatDollars(prepaid)} that is withheld`);
  }
  const state: State = {
    ...newState(debt, terms, occasion),
    ...{ principal: 0n, interestFrom: odd.interestFrom, interestOwing: odd.interest - interest },
    line: creditLimit ? { limit: creditLimit, expiresOn } : null,
    closingCharges: amount > 0n ? { interest, points, fee } : null,
  };

  const proceeds = amount - prepaid;
  const advance = {
    kind: 'advance',
    on: today,
    amount: proceeds,
    code: loans.CODES.add_on,
  } as const;
  const figures = figuresOf(amount > 0n ? apply(state, advance) : state, { today, prepaid });
  if (isRefusal(figures)) return figures;
  // The ceiling includes all finance charges (12 CFR 701.21(c)(7)). Odd days alone do not breach it.
  const allIn =
    points + fee > 0n &&
    overCeiling(figures.exactApr, ceilingOn(lending, today), 'With its fees, the APR of');
  const warnings = warningsOf(terms, figures.schedule.at(-1)?.amount);
  return allIn || { ...figures, state, proceeds, warnings };
}
