import {
  ach,
  parseAccountNumber,
  parseMemberNumber,
  type AccountNumber,
  type conversion,
  type deposits,
  type MemberNumber,
} from '@estes/contracts';
import type { NachaEntry } from '../nacha/index.ts';

export type Listed = deposits.Listing['accounts'][number];
export type Directory = ReadonlyMap<MemberNumber, deposits.Listing | undefined>;

/** Everything that an entry's account number might mean. */
export interface Address {
  readonly reference?: ach.CrossReference | undefined;
  readonly micr?: AccountNumber | undefined;
  readonly former?: readonly conversion.FormerNumber[] | undefined;
  /** The same digits can pass their check as an account number and as a member number. */
  readonly account?: AccountNumber | undefined;
  readonly member?: MemberNumber | undefined;
}

export interface Found {
  readonly account: AccountNumber;
  readonly foundBy: ach.FoundBy;
  /** Absent when a cross reference has outlived its account. */
  readonly listed: Listed | undefined;
}

export const listingOf = (account: AccountNumber, directory: Directory): Listed | undefined =>
  directory.get(account.member)?.accounts.find(({ suffix }) => suffix === account.suffix);

export function readingsOf(asSent: string): Pick<Address, 'account' | 'member'> {
  const digits = ach.achKey(asSent);
  return { account: parseAccountNumber(digits), member: parseMemberNumber(digits) };
}

/** The account that a member's bare number stands for. */
export function usualAccount(
  { accounts }: deposits.Listing,
  accountKind: NachaEntry['accountKind'],
): Listed | undefined {
  if (accountKind === 'savings') return accounts.find(({ suffix }) => suffix === 0);
  const ofKind = accounts.filter(({ kind }) => kind === accountKind);
  const open = ofKind.filter((account) => account.open);
  if (accountKind === 'loan') return open.length === 1 ? open[0] : undefined;
  // A closed one, so that the entry is returned as for a closed account.
  return open[0] ?? ofKind[0];
}

/** The Nacha Operating Rules let a receiver post on the number alone, whatever the name. */
export function resolveAccount(
  { accountKind }: Pick<NachaEntry, 'accountKind'>,
  { reference, micr, account, member }: Address,
  directory: Directory,
): Found | undefined {
  const at = (found: AccountNumber, foundBy: ach.FoundBy): Found => {
    return { account: found, foundBy, listed: listingOf(found, directory) };
  };
  if (reference) return at(reference.residualAccount, 'cross_reference');
  if (accountKind === 'generalLedger') return undefined;
  if (micr && accountKind !== 'loan') return at(micr, 'micr');

  // One member's mistyped suffix must not be read as another member's number.
  if (account && directory.get(account.member)) {
    const found = at(account, 'account_number');
    const fits = found.listed && (accountKind !== 'loan' || found.listed.kind === 'loan');
    return fits ? found : undefined;
  }
  const listing = member === undefined ? undefined : directory.get(member);
  const usual = listing && usualAccount(listing, accountKind);
  return usual && at({ member: listing.member, suffix: usual.suffix }, 'member_number');
}
