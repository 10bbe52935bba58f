import { ledger, Refusal, type Context } from '@estes/contracts';
import type { ClearingPlatform } from '../platform.ts';

/** Loans and their interest, cash in vaults and drawers, and what branches owe one another. */
const PROVED = /^(70|739[01]|781|799)/;

/** An account that is proved against members' balances or counted cash can take no stray posting. */
export async function requireOffset(
  { call }: ClearingPlatform,
  number: string,
  context: Context,
): Promise<void> {
  const { items } = await call(ledger.listAccounts, {}, context);
  const account = items.find((each) => each.number === number);
  if (account && account.class !== 'shares' && !PROVED.test(number)) return;
  const message = account
    ? "must not be an account that the proof ties to members' balances or to cash"
    : 'must be in the chart of accounts';
  const fault = { field: 'ledgerAccount', message };
  throw new Refusal('invalid_request', `ledgerAccount: ${message}.`, [fault]);
}
