import { deposits, Refusal, type AccountNumber, type Context, type loans } from '@estes/contracts';
import { sql, type Platform, type Transaction } from '@estes/infra';
import { catchUp } from '../desk/follow-deposits.ts';

export const IS_LINKED = sql`file ->> 'escrowSuffix' is not null`;

/** These members' shares, once they have all the escrow that their loans have taken. */
export async function readShares(
  { call, awaitDelivery }: Platform,
  owners: readonly number[],
  context: Context,
): Promise<(share: AccountNumber) => deposits.AccountView | undefined> {
  await catchUp(call, context);
  await awaitDelivery(context, ['deposits']);
  const all = await call(deposits.readAccounts, { members: [...new Set(owners)] }, context);
  const keyOf = ({ member, suffix }: AccountNumber): string => `${member} ${suffix}`;
  const shares = new Map(all.map((each) => [keyOf(each.accountNumber), each]));
  return (share) => shares.get(keyOf(share));
}

export async function requirePayeesKept(tx: Transaction, settings: loans.Settings): Promise<void> {
  const used = await tx.query<{ payee: string; tax: boolean }>(sql`
    select distinct bill ->> 'payee' as payee, bill ->> 'kind' = 'tax' as tax
    from loans, jsonb_array_elements(file -> 'escrow' -> 'bills') bill
    where status <> 'purged' and ${IS_LINKED}`);
  const orphan = used.find(
    ({ payee, tax }) =>
      !settings.escrowPayees.some(({ code, kind }) => code === payee && (kind === 'tax') === tax),
  );
  if (!orphan) return;
  throw new Refusal('invalid_request', `escrowPayees: must keep ${orphan.payee}, which has bills.`);
}
