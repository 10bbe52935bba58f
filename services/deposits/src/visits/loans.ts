/** A visit's advances and loan payments. */
import {
  deposits,
  formatAccountNumber,
  isRefusal,
  Refusal,
  sumCents,
  type AccountNumber,
  type Context,
} from '@estes/contracts';
import type { Facts } from '../gate/rule.ts';
import { findLoan } from '../lending/find.ts';
import { legOfLoan, obstacleToLoanSide } from '../lending/legs.ts';
import type { Loan } from '../lending/loan.ts';
import { methodsOf } from './lines.ts';

/** The loans that are paid, when nothing else goes out of the visit. */
export function onlyLoansPaid(visit: deposits.Visit): AccountNumber[] {
  const others = visit.deposits.length + visit.officialChecks.length + visit.miscellaneous.length;
  return others === 0 && visit.cashOut === 0n ? visit.payments.map(({ account }) => account) : [];
}

export function loansOf(
  facts: Facts,
  context: Context,
  visit: deposits.Visit,
): { loans: Loan[]; legs: deposits.Leg[] } | Refusal {
  const { into, outOf } = methodsOf(visit);
  const paidBy = visit.cashIn === 0n && visit.checks.length > 0 ? 'check' : into;
  const on = visit.effectiveDate ?? facts.day.postingDate;
  const parts = [
    ...visit.advances.map((part) => ({ ...part, isDebit: true })),
    ...visit.payments.map((part) => ({ ...part, isDebit: false })),
  ];
  const [loans, legs]: [Loan[], deposits.Leg[]] = [[], []];
  for (const { account, ...part } of parts) {
    const loan = findLoan(facts, account);
    if (isRefusal(loan)) return loan;
    if (loans.includes(loan)) {
      const detail = `A visit must not name ${formatAccountNumber(loan)} twice.`;
      return new Refusal('invalid_request', detail);
    }
    const alsoLent = sumCents(legs, (leg) =>
      leg.loan?.member === loan.member && leg.amount > 0n ? leg.amount : 0n,
    );
    const side = { ...part, loan, on, alsoLent };
    const obstacle = obstacleToLoanSide(facts, context, side);
    if (obstacle) return obstacle;
    loans.push(loan);
    const code = side.isDebit ? deposits.codeOf('debit', outOf) : deposits.codeOf('credit', paidBy);
    legs.push(legOfLoan(side, code));
  }
  return { loans, legs };
}
