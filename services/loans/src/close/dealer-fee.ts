import { loans } from '@estes/contracts';
import type { File } from '../loan/loan.ts';

export const DEFERRED_DEALER_FEES = '705000';
export const DEALER_FEE_EXPENSE = '280000';
export const ACCOUNTS_PAYABLE = '801000';

type DealerFee = NonNullable<File['dealerFee']>;

/** In a straight line, and all the rest once the loan is over. */
export function afterMonth(fee: DealerFee, { isOver }: { isOver: boolean }): DealerFee {
  const monthsGone = isOver ? fee.months : Math.min(fee.months, fee.monthsGone + 1);
  const expensed = loans.halfUp(fee.amount * BigInt(monthsGone), BigInt(fee.months));
  return { ...fee, monthsGone, unexpensed: fee.amount - expensed };
}
