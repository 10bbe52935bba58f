import { isLoanSuffix, type AccountNumber, type Refusal } from '@estes/contracts';
import { findAccount, noSuchAccount, type Account, type Situation } from '../accounts/account.ts';
import type { Loan } from './loan.ts';

export function findLoan(situation: Situation, number: AccountNumber): Loan | Refusal {
  const loans = situation.membership(number.member)?.lending.loans;
  return loans?.find(({ suffix }) => suffix === number.suffix) ?? noSuchAccount(number);
}

export const findShareOrLoan = (
  situation: Situation,
  number: AccountNumber,
): Account | Loan | Refusal =>
  isLoanSuffix(number.suffix) ? findLoan(situation, number) : findAccount(situation, number);
