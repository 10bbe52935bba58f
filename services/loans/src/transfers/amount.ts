import type { Cents, loans } from '@estes/contracts';
import type { Loan } from '../loan/loan.ts';

const totalPaymentOf = ({ state }: Loan): Cents => state.dues.payment + state.escrowPayment;

export const transferAmountOf = (loan: Loan): Cents =>
  loan.details.automaticTransfer?.amount ?? totalPaymentOf(loan);

/**
 * A set amount that equalled the old payment becomes the new one, as does one that would now leave
 * an escrow short, and any under a rule that sets the payment at every posting.
 */
export function followingPayment(before: Loan, after: Loan): loans.Details {
  const { details, state } = after;
  const transfer = details.automaticTransfer;
  const [old, total] = [totalPaymentOf(before), totalPaymentOf(after)];
  if (!transfer?.amount || old === total) return details;
  const rule = state.paymentRule;
  const follows =
    transfer.amount === old ||
    (state.escrowPayment > 0n && transfer.amount < total) ||
    (rule.kind === 'percent_of_balance' && rule.after === 'posting');
  return follows ? { ...details, automaticTransfer: { ...transfer, amount: total } } : details;
}
