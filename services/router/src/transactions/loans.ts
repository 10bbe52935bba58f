import {
  formatAccountNumber,
  isLoanSuffix,
  isOutage,
  loans,
  type Context,
  type deposits,
  type Output,
} from '@estes/contracts';
import type { Call } from '@estes/infra';

type Posted = Output<typeof deposits.post>;
export type InLoans = Output<typeof loans.awaitEntry>;

/**
 * Waits for `loans` to book its side, and takes its balances for the gate's estimates. The gate's
 * commit has decided the outcome, so an outage here leaves the transaction `pending`, never undone.
 */
export async function finished<P extends Posted>(
  call: Call,
  posted: P,
  context: Context,
): Promise<{ posted: P; inLoans: InLoans }> {
  const named = posted.accounts.filter(({ accountNumber }) => isLoanSuffix(accountNumber.suffix));
  if (named.length === 0 || posted.status === 'pending') return { posted, inLoans: [] };
  const inLoans = await call(
    loans.awaitEntry,
    { id: posted.id },
    { ...context, deadline: undefined },
  ).catch((error: unknown): InLoans => {
    if (isOutage(error)) return [];
    throw error;
  });
  const balances = new Map(
    inLoans.map((each) => [formatAccountNumber(each.accountNumber), each.balance]),
  );
  const accounts = posted.accounts.map((account) => ({
    ...account,
    balance: balances.get(formatAccountNumber(account.accountNumber)) ?? account.balance,
  }));
  const status = inLoans.length < named.length ? 'pending' : 'posted';
  return { posted: { ...posted, status, accounts }, inLoans };
}
