/** What other services are told of a loan. */
import { isDeepStrictEqual } from 'node:util';
import { loans, millionths, type PlainDate } from '@estes/contracts';
import { newId, type Transaction } from '@estes/infra';
import type { Action } from '../actions/action.ts';
import { dueAfter } from '../actions/payment-rules.ts';
import { factsOf, reservedBy } from '../loan/facts.ts';
import { numberOf, statusOf, type Loan } from '../loan/loan.ts';
import { nextDueOf } from '../state/standing.ts';
import { growthOf, type Change } from './legs.ts';
import type { Voucher } from './voucher.ts';

function accountStatusOf(loan: Loan): 'open' | 'closed' | 'purged' {
  const status = statusOf(loan);
  return status === 'charged_off' ? 'open' : status;
}

/** A new loan has no `before`. */
export function announceFacts(tx: Transaction, before: Loan | undefined, after: Loan): void {
  const [facts, transfer] = [factsOf(after), reservedBy(after)];
  const former = before && reservedBy(before);
  if (before && isDeepStrictEqual([factsOf(before), former], [facts, transfer])) return;
  const status = accountStatusOf(after);
  const becomes = before && accountStatusOf(before) !== status ? status : undefined;
  tx.emit(loans.loanChanged, { facts, transfer, formerDonor: former?.member ?? null, becomes });
}

export function orderPayouts(tx: Transaction, loan: Loan, change: Change, voucher: Voucher): void {
  const { member, suffix: loanSuffix, file } = loan;
  for (const kind of ['escrow', 'excess'] as const) {
    const amount = growthOf(change, kind);
    if (amount === 0n) continue;
    tx.emit(loans.payoutOrdered, {
      ...{ id: newId(), kind, member, loanSuffix, amount, partOf: voucher.id },
      ...{ suffix: kind === 'escrow' ? file.escrowSuffix : null },
      businessDate: voucher.businessDate,
    });
  }
}

export function announceAction(tx: Transaction, loan: Loan, action: Action, change: Change): void {
  const { before, after } = change;
  const about = (on: PlainDate) => ({ id: loan.id, accountNumber: numberOf(loan), on });
  const { on } = action;
  if (action.kind === 'rate' && millionths(before.rate) !== millionths(after.rate)) {
    const rates = { oldRate: before.rate, rate: after.rate, index: action.index ?? null };
    tx.emit(loans.rateChanged, { ...about(on), ...rates });
  }
  const fee = growthOf(change, 'lateFeesCharged');
  if (action.kind === 'late_fee' && fee > 0n) {
    tx.emit(loans.lateFeeCharged, { ...about(on), dueOn: action.dueOn, amount: fee });
  }
  if (action.kind === 'charge_off') {
    tx.emit(loans.chargedOff, { ...about(on), amount: growthOf(change, 'writtenOff') });
  }
  const [rule, oldPayment, payment] = [after.paymentRule, before.dues.payment, after.dues.payment];
  if (
    action.kind !== 'refinance' &&
    rule.kind !== 'fixed' &&
    rule.notices &&
    oldPayment !== payment
  ) {
    tx.emit(loans.paymentChanged, { ...about(dueAfter(after, on)), oldPayment, payment });
  }
  const isOver = after.line ? after.closedOn && !before.closedOn : nextDueOf(before);
  if (action.kind === 'payment' && isOver && !nextDueOf(after)) tx.emit(loans.paidOff, about(on));
}
