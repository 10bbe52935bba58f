import {
  formatCents,
  isRefusal,
  loans,
  millionths,
  sumCents,
  type Cents,
  type PlainDate,
  type Refusal,
} from '@estes/contracts';
import { periodsOn } from '../dues/calendar.ts';
import { nextDueOf } from '../state/standing.ts';
import type { State } from '../state/state.ts';
import { aprOf, impossible } from './apr.ts';
import { scheduleOf } from './schedule.ts';

export interface Figures {
  readonly schedule: loans.Installment[];
  readonly disclosure: loans.Disclosure;
  /** In millionths. */
  readonly exactApr: bigint;
}

/** Runs of equal payments at regular intervals, as a disclosure shows them. */
function seriesOf(
  schedule: readonly loans.Installment[],
  interval?: loans.Interval,
): loans.Series[] {
  const all: loans.Series[] = [];
  for (const { dueOn, amount } of schedule) {
    const last = all.at(-1);
    const goesOn = interval && last && periodsOn(last.firstDate, interval, last.count) === dueOn;
    if (goesOn && last.amount === amount) last.count++;
    else all.push({ firstDate: dueOn, count: 1, amount, frequency: interval });
  }
  return all;
}

/** The figures for a loan as it stands on `today`, of whose debt `prepaid` was withheld. */
export function figuresOf(
  state: State,
  { today, prepaid }: { today: PlainDate; prepaid: Cents },
): Figures | Refusal {
  const schedule = scheduleOf(state, today);
  if (!state.line && schedule.at(-1)?.balance !== 0n && nextDueOf(state)) {
    return impossible(`payment: would not repay the loan in ${loans.MAX_PAYMENTS} payments`);
  }
  const { frequency } = state.dues;
  const interval = frequency === 'single' ? undefined : frequency;
  const owed = state.principal + (state.interestOwing > 0n ? state.interestOwing : 0n);
  const amountFinanced = owed - prepaid;
  const totalOfPayments = sumCents(schedule, ({ amount }) => amount);
  const flows = schedule.map(({ dueOn: on, amount }) => ({ on, amount, interval }));
  // Open-end credit discloses its periodic rate times the periods in a year (12 CFR 1026.14(b)).
  const nominal = millionths(state.rate);
  const solved = state.line
    ? { exact: nominal, apr: formatCents(loans.halfUp(nominal, 100n)) }
    : aprOf(amountFinanced, today, flows);
  if (isRefusal(solved)) return solved;
  const disclosure = {
    ...{ apr: solved.apr, amountFinanced, totalOfPayments, prepaidFinanceCharges: prepaid },
    financeCharge:
      sumCents(schedule, ({ interest }) => interest) - (owed - state.principal) + prepaid,
    payments: seriesOf(schedule, interval),
  };
  return { schedule, disclosure, exactApr: solved.exact };
}
