import { addDays, loans, maxCents, type PlainDate } from '@estes/contracts';
import { dueBefore, dueDate } from '../dues/calendar.ts';
import {
  amountDueOn,
  dailyInterestOn,
  firstDelinquencyOn,
  inPayments,
  standingOn,
} from '../state/standing.ts';
import { debtOf, isOpenEnd, type State } from '../state/state.ts';
import {
  bankruptcyIndicatorOf,
  nonAccrualOf,
  sendsDelinquencyNotices,
  statusCodeOf,
} from './classification.ts';
import { numberOf, statusOf, type Loan } from './loan.ts';

export interface Viewpoint {
  readonly today: PlainDate;
  readonly settings: loans.Settings;
}

function availableOn({ line, principal, closedOn, chargeOff }: State, today: PlainDate): bigint {
  const ended = closedOn ?? chargeOff ?? (line?.expiresOn && today >= line.expiresOn);
  return line && !ended ? maxCents(0n, line.limit - principal) : 0n;
}

/** By the contract, whatever has been paid. */
function paymentsRemainingOn(state: State, today: PlainDate): number | null {
  const { dues, maturesOn, line, payments } = state;
  if (line || !maturesOn || payments === null) return null;
  return Math.max(0, dueBefore(dues, addDays(maturesOn, 1)) - dueBefore(dues, today));
}

export function viewOf(loan: Loan, { today, settings }: Viewpoint): loans.LoanView {
  const { id, product, state, details, file } = loan;
  const { dues, line, openedOn, closedOn, rate, originalRate, originalAmount } = state;
  const { nextDueOn, delinquent, daysLate, paidAhead } = standingOn(state, today);
  const label = settings.securityCodes.find(({ code }) => code === details.securityCode);
  return {
    ...{ id, accountNumber: numberOf(loan), product, kind: 'loan', status: statusOf(loan) },
    ...{ openEnd: isOpenEnd(state), openedOn, closedOn, originalAmount },
    ...{ originallyOpenedOn: file.originallyOpenedOn, openedBy: file.openedBy },
    originalOfficer: file.originalOfficer,

    balance: state.principal,
    interestDue: loans.interestOn(state, today),
    dailyInterest: dailyInterestOn(state, today),
    ...{ lateFees: state.lateFees, unfinancedPremiums: state.unfinanced },
    payoff: loans.payoffOn(debtOf(state), today),
    available: availableOn(state, today),
    ...{ creditLimit: line?.limit ?? null, expiresOn: line?.expiresOn ?? null },
    pledge: state.pledge,

    ...{ rate, effectiveRate: loans.rateOn(state, today), originalRate, apr: file.apr },
    ...{ specialRates: state.specialRates, index: state.index, interestMethod: state.method },

    ...{ payment: dues.payment, escrowPayment: state.escrowPayment },
    totalPayment: dues.payment + state.escrowPayment,
    ...{ paymentRule: state.paymentRule, frequency: dues.frequency, payments: state.payments },
    paymentsRemaining: paymentsRemainingOn(state, today),
    firstPaymentDate: dueDate(dues, dues.passed),
    originalFirstPaymentDate: state.originalFirstDueOn,
    ...{ maturityDate: state.maturesOn, balloon: state.balloon, seasonalSkip: dues.seasonalSkip },
    ...{ paysAhead: state.paysAhead, paidToDate: dues.paidToDate, deferredPayments: dues.deferred },
    ...{ nextDueDate: nextDueOn, amountDue: amountDueOn(state, today) },
    ...{ delinquentAmount: delinquent, daysDelinquent: daysLate, paidAhead },
    paymentsDelinquent: inPayments(delinquent, state),
    paymentsAhead: inPayments(paidAhead, state),
    firstDelinquentOn: firstDelinquencyOn(state, today),
    ...{ lastPaymentOn: state.lastPaymentOn, lastAdvanceOn: state.lastAdvanceOn },
    ...{ lastAction: state.lastAction, chargeOff: state.chargeOff, dealerFee: file.dealerFee },

    nonAccrual: nonAccrualOf(loan, settings, today),
    security: details.securityText ?? label?.name ?? `Code ${details.securityCode}`,
    statusCode: statusCodeOf(loan),
    bankruptcyIndicator: bankruptcyIndicatorOf(details),
    sendsDelinquencyNotices: sendsDelinquencyNotices(loan),
    ...details,
  };
}
