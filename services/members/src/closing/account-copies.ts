import {
  deposits,
  isLoanSuffix,
  loans,
  runtimeOf,
  type AccountNumber,
  type Context,
} from '@estes/contracts';
import { insertInto, sql, type Call, type Transaction } from '@estes/infra';

export interface AccountCopy extends AccountNumber {
  readonly id: string;
  readonly status: deposits.AccountStatus;
}

export function readAccountCopies(tx: Transaction, numbers: number[]): Promise<AccountCopy[]> {
  return tx.query(sql`
    select id, member, suffix, status from accounts where member = any (${numbers})`);
}

/** Of an account that is given more than once, the last word stands. */
export function writeAccountCopies(tx: Transaction, accounts: readonly AccountCopy[]): void {
  const latest = [...new Map(accounts.map((account) => [account.id, account])).values()];
  tx.send(sql`${insertInto('accounts', latest)}
    on conflict (id, credit_union_id) do update set status = excluded.status`);
  const purged = latest.filter(({ status }) => status === 'purged').map(({ id }) => id);
  if (purged.length > 0) tx.send(sql`delete from accounts where id = any (${purged})`);
}

/** Answers once every account that was opened, closed or purged before now is known here. */
export async function catchUp(call: Call, context: Context): Promise<void> {
  const noEvents = { after: 0, limit: 0, types: [] };
  const { head: position } = await call(runtimeOf.deposits.readEvents, noEvents, context);
  await call(runtimeOf.members.catchUp, { source: 'deposits', position }, context);
}

/** Refuses unless the account exists. Nothing is then left of an earlier one with its suffix. */
export async function confirmAccount(
  call: Call,
  context: Context,
  account: AccountNumber,
): Promise<void> {
  await call(
    isLoanSuffix(account.suffix) ? loans.getLoan : deposits.getAccount,
    { account },
    context,
  );
  await catchUp(call, context);
}
