/** Where a payment goes. */
import { addDays, loans, maxCents, minCents, type Cents, type PlainDate } from '@estes/contracts';
import { countBefore, countPaid, countThrough, credited, dateOf, lackingOf } from '../dues/dues.ts';
import { adding, unrecoveredOf, type State } from '../state/state.ts';
import type { ActionOf } from './action.ts';
import { withLateFees } from './late-fee.ts';

interface Allotment {
  readonly toFees: Cents;
  readonly toEscrow: Cents;
  /** The principal and interest that counts as paid to date. What is left is extra principal. */
  readonly toInstallments: Cents;
  readonly escrowOwed: Cents;
}

/** Longer than any grace period. */
const RECENT_DAYS = 70;
const MAX_RECENT = 20;

function feesFirst({ lateFees }: State, amount: Cents): Allotment {
  const toFees = minCents(amount, lateFees);
  return { toFees, toEscrow: 0n, toInstallments: amount - toFees, escrowOwed: 0n };
}

/** Each installment and then its escrow, and late fees only after all that is due. */
function withEscrow(state: State, amount: Cents, on: PlainDate): Allotment {
  const { dues, escrowPayment, paysAhead } = state;
  const due = countThrough(dues, on);
  let [left, toEscrow, toInstallments, escrowOwed] = [amount, 0n, 0n, state.escrowOwed];
  while (left > 0n) {
    const escrow = minCents(left, escrowOwed);
    [left, toEscrow, escrowOwed] = [left - escrow, toEscrow + escrow, escrowOwed - escrow];
    const so = { ...dues, paidToDate: dues.paidToDate + toInstallments };
    const [paid, lacking] = [countPaid(so), lackingOf(so)];
    const isWhole = left - state.lateFees >= lacking + escrowPayment;
    const isFirst = left === amount && left !== state.lateFees;
    const mayGoAhead = paysAhead ? paid < loans.MAX_PAYMENTS : paid <= countBefore(dues, on);
    if (paid >= due && !(mayGoAhead && (isFirst || isWhole))) break;
    const part = minCents(left, lacking);
    [left, toInstallments] = [left - part, toInstallments + part];
    if (part === lacking) escrowOwed += escrowPayment;
  }
  return { toFees: minCents(left, state.lateFees), toEscrow, toInstallments, escrowOwed };
}

function pledgeAfter({ pledge, line }: State, paid: Cents, balance: Cents): State['pledge'] {
  if (!pledge || (balance === 0n && !line)) return null;
  if (pledge.declines === 'five_percent') return pledge;
  const amount =
    pledge.declines === 'with_balance' ? minCents(pledge.amount, balance) : pledge.amount - paid;
  return { ...pledge, amount: maxCents(0n, amount) };
}

/** Closing a line ends its credit, and keeps its limit on record. */
export function closed(state: State, on: PlainDate): State {
  const expiresOn = state.line?.expiresOn && state.line.expiresOn < on ? state.line.expiresOn : on;
  const line = state.line && { ...state.line, expiresOn };
  return { ...state, closedOn: on, line, pledge: null, escrowOwed: 0n };
}

function recovering(
  state: State,
  chargeOff: NonNullable<State['chargeOff']>,
  amount: Cents,
): State {
  const recovered = minCents(amount, unrecoveredOf(state));
  return {
    ...state,
    chargeOff: { ...chargeOff, recovered: chargeOff.recovered + recovered },
    totals: adding(state, { recovered, excess: amount - recovered }),
  };
}

/**
 * An installment that is paid in the month before its own still carries its interest. One that is
 * further off, or that may not be paid yet, does not: that interest may never be earned.
 */
function withMonthsInterest(state: State, on: PlainDate): State {
  if (state.method !== 'monthly_360') return state;
  const { dues, paysAhead, maturesOn } = state;
  const paid = countPaid(dues);
  const next = dateOf(dues, paid);
  if (loans.monthsBetween(on, next) > 1 || (!paysAhead && paid > countBefore(dues, on)))
    return state;
  return loans.reckoned(state, maturesOn && maturesOn < next ? maturesOn : next);
}

function applying(before: State, payment: ActionOf<'payment'>): State {
  const { on, amount, principalOnly, interest: entered } = payment;
  let state = loans.reckoned(before, on);
  if (entered !== undefined) state = { ...state, interestOwing: entered };
  const paysOff = amount >= loans.payoffOn(state, on);
  if (!paysOff && !principalOnly && entered === undefined) state = withMonthsInterest(state, on);

  const owing = maxCents(0n, state.interestOwing);
  const first = principalOnly ? minCents(amount, state.principal) : 0n;
  const escrowed = state.escrowPayment + state.escrowOwed > 0n && !paysOff && !principalOnly;
  const allotted = escrowed ? withEscrow(state, amount, on) : feesFirst(state, amount - first);
  const { toEscrow, toInstallments } = allotted;
  const forLoan = amount - first - toEscrow - allotted.toFees;
  const interest = minCents(forLoan, owing);
  const principal = first + minCents(forLoan - interest, state.principal - first);
  const toFees = minCents(amount - toEscrow - interest - principal, state.lateFees);
  const excess = amount - toEscrow - interest - principal - toFees;

  const balance = state.principal - principal;
  const counted = minCents(toInstallments, interest + principal - first);
  const recent = state.recent.filter((each) => each.on > addDays(on, -RECENT_DAYS));
  return {
    ...state,
    principal: balance,
    unfinanced: minCents(balance, maxCents(0n, state.unfinanced - amount)),
    interestOwing: paysOff ? 0n : state.interestOwing - interest,
    lateFees: state.lateFees - toFees,
    escrowOwed: principalOnly && !paysOff ? state.escrowOwed : allotted.escrowOwed,
    dues: credited(state.dues, { amount: counted, toFees, paysAhead: state.paysAhead }, on),
    recent: counted > 0n ? [...recent, { on, amount: counted }].slice(-MAX_RECENT) : recent,
    pledge: pledgeAfter(state, principal, balance),
    totals: adding(state, {
      ...{ interestPaid: interest, lateFeesPaid: toFees, escrow: toEscrow, excess },
    }),
  };
}

/** A closeout that was taken during the close stands, though that night's late fee came before it. */
function honouring(state: State, { on, amount, code }: ActionOf<'payment'>): State {
  if (code !== loans.CODES.closeout) return state;
  const short = loans.payoffOn(state, on) - amount;
  return short > 0n && short <= state.lateFees ? withLateFees(state, -short) : state;
}

/** Late fees, then interest, then principal. More than the payoff is excess, to be sent back. */
export function paying(before: State, payment: ActionOf<'payment'>): State {
  const { on, amount, code } = payment;
  if (before.closedOn) return { ...before, totals: adding(before, { excess: amount }) };
  const applied = before.chargeOff
    ? recovering(before, before.chargeOff, amount)
    : applying(honouring(before, payment), payment);
  const after = code === loans.CODES.insurance_refund ? applied : { ...applied, lastPaymentOn: on };
  const isPaid = loans.payoffOn(after, on) + unrecoveredOf(after) === 0n;
  return isPaid && loans.isCloseout(code) ? closed(after, on) : after;
}
