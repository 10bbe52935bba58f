import { onDayOfMonth, type Cents, type loans, type PlainDate } from '@estes/contracts';
import type { Transaction } from '@estes/infra';
import { readBorrowers } from '../borrowers/borrower.ts';
import type { Desk } from '../desk/desk.ts';
import { statusOf, type Loan } from '../loan/loan.ts';
import { nextDueOf, standingOn } from '../state/standing.ts';
import { afterMonth } from './dealer-fee.ts';

export function reportingOf({ details }: Loan, borrower: loans.Borrower): string {
  if (borrower.bureauReporting === 'exclude' || details.bureauReporting === 'exclude')
    return 'excluded';
  return details.zeroPaymentMonths > 0 ? 'zero_payment' : 'included';
}

/** Records how each loan ended the month. Gives the dealers' fees that the month expenses. */
export async function endMonth(tx: Transaction, desk: Desk, date: PlainDate): Promise<Cents> {
  const borrowerOf = await readBorrowers(
    tx,
    desk.loans.map(({ member }) => member),
  );
  const rows = desk.loans.map((loan) => ({
    ...{ loanId: loan.id, month: date.slice(0, 7), balance: loan.state.principal },
    payment: loan.state.dues.payment,
    daysDelinquent: standingOn(loan.state, onDayOfMonth(date, 31)).daysLate,
    reported: reportingOf(loan, borrowerOf(loan.member)),
  }));
  tx.insert('month_ends', rows);

  let expensed = 0n;
  for (const loan of desk.loans) {
    const { id, details, file, state } = loan;
    const { zeroPaymentMonths: months } = details;
    if (months > 0)
      desk.revise(id, () => ({ details: { ...details, zeroPaymentMonths: months - 1 } }));
    if (!file.dealerFee?.unexpensed) continue;
    const isOver = statusOf(loan) !== 'open' || (!state.line && !nextDueOf(state));
    const dealerFee = afterMonth(file.dealerFee, { isOver });
    expensed += file.dealerFee.unexpensed - dealerFee.unexpensed;
    desk.revise(id, () => ({ file: { ...file, dealerFee } }));
  }
  return expensed;
}
