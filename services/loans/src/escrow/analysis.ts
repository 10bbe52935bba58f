/** What a loan should collect for its bills. `respa` is the aggregate analysis of 12 CFR 1024.17. */
import {
  addMonths,
  loans,
  maxCents,
  minCents,
  onDayOfMonth,
  sumCents,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { dueBefore, dueDate, dueDatesIn, PERIODS_A_YEAR } from '../dues/calendar.ts';
import { countBefore, countPaid } from '../dues/dues.ts';
import { nextDueOf, standingOn } from '../state/standing.ts';
import type { State } from '../state/state.ts';

/** A smaller surplus may be credited (12 CFR 1024.17(f)(2)(i)). */
const LEAST_REFUND = 50_00n;

export const isCurrent = (state: State, on: PlainDate): boolean =>
  standingOn(state, on).daysLate <= 30;

export const yearlyOf = (bills: readonly loans.Bill[]): Cents =>
  sumCents(bills, ({ amount, everyMonths }) => amount * BigInt(12 / everyMonths));

export function plainMonthlyOf({ bills, extraFraction }: loans.EscrowTerms): Cents {
  const parts = BigInt(extraFraction ?? 0);
  return parts > 0n
    ? loans.halfUp(yearlyOf(bills) * (parts + 1n), 12n * parts)
    : loans.halfUp(yearlyOf(bills), 12n);
}

/** How many times it falls due before `date`, from its next. */
function timesBefore({ dueOn, everyMonths }: loans.Bill, date: PlainDate): bigint {
  return BigInt(Math.max(0, Math.ceil(loans.monthsBetween(dueOn, date) / everyMonths)));
}

const dueBy = (bills: readonly loans.Bill[], firstOfMonth: PlainDate): Cents =>
  sumCents(bills, (bill) => bill.amount * timesBefore(bill, firstOfMonth));

export interface Account extends Pick<loans.EscrowTerms, 'bills' | 'cushionMonths'> {
  readonly yearFrom: PlainDate;
  readonly openingBalance: Cents;
  readonly isCurrent: boolean;
}

type Policy = Pick<loans.Settings, 'escrowShortageMonths' | 'escrowAsksSmallShortages'>;

function trialOf({ bills, yearFrom }: Account, monthly: Cents): loans.Projection['months'] {
  let balance = 0n;
  return Array.from({ length: 12 }, (_, at) => {
    const [from, until] = [addMonths(yearFrom, at), addMonths(yearFrom, at + 1)];
    const due = bills.filter((bill) => timesBefore(bill, until) > timesBefore(bill, from));
    const paidOut = sumCents(due, ({ amount }) => amount);
    balance += monthly - paidOut;
    const month = from.slice(0, 7);
    return { month, paidIn: monthly, paidOut, bills: due.map(({ code }) => code), balance };
  });
}

export function project(
  account: Account,
  policy: Policy,
): { monthly: Cents; projection: loans.Projection } {
  const { bills, cushionMonths, openingBalance } = account;
  const yearly = yearlyOf(bills);
  const base = loans.halfUp(yearly, 12n);
  const trial = trialOf(account, base);
  const lowPoint = trial.map(({ balance }) => balance).reduce(minCents, 0n);
  const cushion = minCents(base * BigInt(cushionMonths), yearly / 6n);
  const requiredBalance = cushion - lowPoint;
  const shortage = maxCents(0n, requiredBalance - openingBalance);
  const surplus = maxCents(0n, openingBalance - requiredBalance);

  const [handling, change] = ((): [loans.Projection['handling'], Cents] => {
    if (shortage > 0n) {
      return policy.escrowAsksSmallShortages && shortage < base
        ? ['asked', 0n]
        : ['spread', shortage / BigInt(policy.escrowShortageMonths)];
    }
    if (surplus === 0n) return ['none', 0n];
    if (!account.isCurrent) return ['retained', 0n];
    const credit = loans.halfUp(surplus, 12n);
    return surplus >= LEAST_REFUND || credit > base ? ['refunded', 0n] : ['credited', -credit];
  })();
  const months = trial.map((each) => ({ ...each, balance: each.balance + requiredBalance }));
  return {
    monthly: base + change,
    projection: {
      ...{ openingBalance, requiredBalance, cushion, lowPoint, shortage, surplus, handling },
      ...{ deficiency: maxCents(0n, -openingBalance), months },
    },
  };
}

/** An escrow year begins with the month of the first installment that is neither paid nor past. */
export function nextYearOf(state: State, on: PlainDate): PlainDate {
  const next = nextDueOf(state);
  const first = next && next >= on ? next : dueDate(state.dues, dueBefore(state.dues, on));
  return onDayOfMonth(first > on ? first : on, 1);
}

/** A seasonal loan has fewer than its frequency says, and they must bring in the same. */
function installmentsIn({ dues }: State, yearFrom: PlainDate): bigint {
  const dates = dues.seasonalSkip ? dueDatesIn(dues, yearFrom, addMonths(yearFrom, 12)) : [];
  return BigInt(dates.length || PERIODS_A_YEAR[dues.frequency]);
}

/** Arrears are taken to be paid, and bills that come before the year are too. */
export function analysisOf(
  state: State,
  terms: loans.EscrowTerms,
  { on, balance, settings }: { on: PlainDate; balance: Cents; settings: Policy },
): loans.Analysis {
  const { dues, escrowPayment: oldEscrow, escrowOwed } = state;
  const yearFrom = nextYearOf(state, on);
  const unpaid = nextDueOf(state) ? countBefore(dues, yearFrom) - countPaid(dues) : 0;
  const openingBalance =
    balance + escrowOwed + oldEscrow * BigInt(unpaid) - dueBy(terms.bills, yearFrom);
  const account = { ...terms, yearFrom, openingBalance, isCurrent: isCurrent(state, on) };
  const { monthly, projection } =
    terms.method === 'respa'
      ? project(account, settings)
      : { monthly: plainMonthlyOf(terms), projection: null };
  const escrow = loans.halfUp(monthly * 12n, installmentsIn(state, yearFrom));
  return {
    ...{ yearFrom, yearlyBills: yearlyOf(terms.bills), monthly, payment: dues.payment },
    ...{ oldEscrow, escrow, totalPayment: dues.payment + escrow, projection },
  };
}
