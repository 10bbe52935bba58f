import { loans, type Cents, type EventData } from '@estes/contracts';
import { PERIODS_A_YEAR, weekDaysOf } from '../dues/calendar.ts';
import { lackingOf } from '../dues/dues.ts';
import { nextDueOf } from '../state/standing.ts';
import { debtOf } from '../state/state.ts';
import { transferAmountOf } from '../transfers/amount.ts';
import { isBankrupt } from './classification.ts';
import { statusOf, type Loan } from './loan.ts';

export function factsOf(loan: Loan): loans.Facts {
  const { id, member, suffix, product, state, details, file } = loan;
  const { locked, hidden, selfServiceTransfers, monthlyCap } = details;
  const { method, rate, specialRates, maturesOn, principal, ...rest } = debtOf(state);
  const { unfinanced, interestOwing, interestFrom, lateFees } = rest;
  const { dues, escrowPayment, escrowOwed } = state;
  const stage = details.bankruptcy?.stage;
  const on = nextDueOf(state);
  const days = weekDaysOf(dues.frequency) ?? Math.floor(365 / PERIODS_A_YEAR[dues.frequency]);
  const [lacking, payment] = [lackingOf(dues) + escrowOwed, dues.payment + escrowPayment];
  return {
    ...{ id, member, suffix, product, status: statusOf(loan), since: file.since },
    ...{ locked, hidden, selfServiceTransfers, monthlyCap, received: file.received },
    debt: {
      ...{ method, rate, specialRates, maturesOn, principal },
      ...{ unfinanced, interestOwing, interestFrom, lateFees },
    },
    bankruptcy: stage === undefined || stage === 'reaffirmed' ? null : stage,
    line: state.line,
    escrowSuffix: file.escrowSuffix,
    pledge: state.pledge?.amount ?? 0n,
    due: on && { on, lacking, payment, days },
  };
}

type Transfer = EventData<typeof loans.loanChanged>['transfer'];

/** What the donor's share sets aside for a month. */
export function reservedBy(loan: Loan): Transfer {
  const { state, details } = loan;
  const from = details.automaticTransfer?.from;
  if (!from || state.principal === 0n || isBankrupt(details)) return null;
  const aYear: Cents = transferAmountOf(loan) * BigInt(PERIODS_A_YEAR[state.dues.frequency]);
  return { ...from, amount: loans.halfUp(aYear, 12n) };
}
