import { deposits, ledger, type AccountNumber, type Cents } from '@estes/contracts';
import { ownerOf, type Account } from '../accounts/account.ts';
import { legOf, posting } from '../entries/entry.ts';
import type { Post } from '../gate/rule.ts';
import { isLoan, type Loan } from '../lending/loan.ts';
import { codeOf, isOfPlans, type Presented } from './destination.ts';

const OFFSETS: Partial<Record<string, string>> = ledger.OFFSETS;

export const offsetOf = ({ offset }: deposits.ItemRun): string => OFFSETS[offset] ?? offset;

function purposeOf({ item, run }: Presented): deposits.Purpose {
  if (item.amount === 0n) return 'message';
  if (!isOfPlans(codeOf(item, run))) return run.purpose;
  return item.direction === 'credit' ? 'contribution' : 'distribution';
}

/** The item's leg in an account, for all of its amount or a part. */
export function legIn(
  { item, run }: Presented,
  account: Account | Loan,
  amount: Cents,
): deposits.Leg {
  if (isLoan(account)) {
    const undoes = item.terms?.undoes;
    if (undoes) {
      const {
        code = 0,
        loan,
        ...payment
      } = legOf(account, -amount, codeOf({ direction: 'credit' }, run));
      return {
        ...payment,
        amount,
        code: deposits.reversalOf(code),
        loan: loan && { ...loan, undoes },
      };
    }
    const isDebit = item.direction === 'debit';
    const leg = legOf(account, isDebit ? amount : -amount, codeOf(item, run));
    // A premium that is refunded pays no installment.
    const isRefund = run.purpose === 'insurance' && !isDebit;
    return isRefund && leg.loan ? { ...leg, loan: { ...leg.loan, principalOnly: true } } : leg;
  }
  return {
    ledgerAccount: account.controlAccount,
    amount: item.direction === 'debit' ? amount : -amount,
    accountId: account.id,
    code: codeOf(item, run),
    draftNumber: item.draftNumber,
  };
}

/** The item's entry, given the legs that are not the file's offset. */
export function itemEntry(
  presented: Presented,
  legs: deposits.Leg[],
  account?: AccountNumber,
): Post {
  const { facts, context, item, run } = presented;
  const { id, description, reference, direction, amount } = item;
  const { closing, fileId, batch } = run;
  const date = closing ?? facts.day.postingDate;
  const offset = { ledgerAccount: offsetOf(run), amount: direction === 'debit' ? -amount : amount };
  return posting(facts, context, {
    // Under the item's own id, so that it cannot post again even once its key is forgotten.
    id,
    // A credit that is given early is the member's from that day.
    effectiveDate: item.effectiveDate < date ? item.effectiveDate : date,
    purpose: purposeOf(presented),
    branch: run.branch === 'member' ? account && ownerOf(account, facts).terms.branch : run.branch,
    legs: direction === 'debit' ? [...legs, offset] : [offset, ...legs],
    description,
    reference,
    closing,
    fileId,
    batch,
  });
}
