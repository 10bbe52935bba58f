import { ledger, loans, Refusal, type Context } from '@estes/contracts';
import type { ClearingPlatform } from '../platform.ts';

/** Cash in vaults and drawers, and what branches owe one another. */
const COUNTED: readonly string[] = [
  ledger.OFFSETS.vault_cash,
  ledger.OFFSETS.teller_cash,
  ledger.OFFSETS.interbranch,
];

/** An account that is proved against members' balances or counted cash can take no stray posting. */
export async function requireOffset(
  { call }: ClearingPlatform,
  number: string,
  context: Context,
): Promise<void> {
  const { items } = await call(ledger.listAccounts, {}, context);
  const account = items.find((each) => each.number === number);
  const isBlocked = number === ledger.OFFSETS.blocked_funds;
  const isProved = COUNTED.includes(number) || loans.isControlAccount(number);
  if (account && account.class !== 'shares' && !isProved && !isBlocked) return;
  const message = !account
    ? 'must be in the chart of accounts'
    : isBlocked
      ? 'must not be the account of blocked funds'
      : "must not be an account that the proof ties to members' balances or to cash";
  const fault = { field: 'ledgerAccount', message };
  throw new Refusal('invalid_request', `ledgerAccount: ${message}.`, [fault]);
}
