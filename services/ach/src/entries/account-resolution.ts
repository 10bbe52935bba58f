import {
  parseAccountNumber,
  parseMemberNumber,
  type AccountNumber,
  type deposits,
  type MemberNumber,
} from '@estes/contracts';
import type { NachaEntry } from '../nacha/index.ts';

type Account = Pick<deposits.AccountView, 'accountNumber' | 'kind'>;
type Addressed = Pick<NachaEntry, 'accountNumber' | 'accountKind'>;

/** Members' accounts, lowest suffix first. */
export type Directory = ReadonlyMap<MemberNumber, readonly Account[]>;

export function directoryOf(accounts: readonly Account[]): Directory {
  const directory = new Map<MemberNumber, Account[]>();
  const bySuffix = accounts.toSorted((a, b) => a.accountNumber.suffix - b.accountNumber.suffix);
  for (const account of bySuffix) {
    const { member } = account.accountNumber;
    directory.set(member, [...(directory.get(member) ?? []), account]);
  }
  return directory;
}

/** The same digits can pass their check as an account number and as a member number. */
function readingsOf(asSent: string): { account?: AccountNumber; member?: MemberNumber } {
  const digits = asSent.replace(/[ -]/g, '').replace(/^0+/, '');
  return { account: parseAccountNumber(digits), member: parseMemberNumber(digits) };
}

/** The members whose accounts `resolveAccount` needs for these entries. */
export function membersNamedBy(entries: readonly Addressed[]): MemberNumber[] {
  const members = entries.flatMap(({ accountNumber }) => {
    const { account, member } = readingsOf(accountNumber);
    return [account?.member, member].filter((named) => named !== undefined);
  });
  return [...new Set(members)];
}

/** The Nacha Operating Rules let a receiver post on the number alone, whatever the name. */
export function resolveAccount(entry: Addressed, directory: Directory): AccountNumber | undefined {
  const { account, member } = readingsOf(entry.accountNumber);
  const owned = account && directory.get(account.member);
  // One member's mistyped suffix must not be read as another member's number.
  if (owned) {
    return owned.find(({ accountNumber }) => accountNumber.suffix === account.suffix)
      ?.accountNumber;
  }
  if (member === undefined) return undefined;
  const isUsual = ({ kind, accountNumber }: Account): boolean =>
    entry.accountKind === 'checking' ? kind === 'checking' : accountNumber.suffix === 0;
  return directory.get(member)?.find(isUsual)?.accountNumber;
}
