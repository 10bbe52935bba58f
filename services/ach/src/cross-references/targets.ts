import { formatAccountNumber, Refusal, type AccountNumber } from '@estes/contracts';
import { listingOf, type Directory } from '../placing/account-resolution.ts';

/** Why an account cannot be named in a cross reference, if it cannot. */
export function obstacleTo(
  account: AccountNumber,
  directory: Directory,
  use: 'residual' | 'split',
): Refusal | undefined {
  const [listed, number] = [listingOf(account, directory), formatAccountNumber(account)];
  if (!listed) return new Refusal('account_not_found', `There is no account ${number}.`);
  if (!listed.open) return new Refusal('account_closed', `${number} is closed.`);
  const not = (why: string): Refusal => new Refusal('account_not_eligible', `${number} ${why}.`);
  if (listed.kind === 'certificate') return not('is a certificate, and takes no ACH entries');
  const isMisplacedLoan = use === 'residual' && listed.kind === 'loan';
  return isMisplacedLoan ? not('is a loan, and can only be a split') : undefined;
}
