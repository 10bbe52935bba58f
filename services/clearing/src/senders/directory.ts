/** The accounts of some members, as they stand when a file is balanced or a batch is checked. */
import {
  deposits,
  formatAccountNumber,
  parseAccountNumber,
  parseMemberNumber,
  Refusal,
  type AccountNumber,
  type Cents,
  type clearing,
  type Context,
  type MemberNumber,
} from '@estes/contracts';
import type { ClearingPlatform } from '../platform.ts';

const MEMBERS_AT_ONCE = 1000;

export interface Listed {
  readonly accountNumber: AccountNumber;
  readonly kind: deposits.AccountKind | 'loan';
  readonly isOpen: boolean;
}

export interface Detailed extends Listed {
  readonly plan: deposits.TaxPlan | null;
  /** Against every posting. */
  readonly isLocked: boolean;
  readonly available: Cents;
}

export class Directory<Each extends Listed = Listed> {
  readonly #members = new Map<MemberNumber, Each[]>();

  constructor(accounts: readonly Each[]) {
    for (const account of accounts) {
      const { member } = account.accountNumber;
      this.#members.set(member, [...(this.#members.get(member) ?? []), account]);
    }
  }

  hasMember(member: MemberNumber): boolean {
    return this.#members.has(member);
  }

  find(number: AccountNumber | undefined): Each | undefined {
    const owned = number && this.#members.get(number.member);
    return owned?.find(({ accountNumber }) => accountNumber.suffix === number?.suffix);
  }

  /** An account's own number, or else a member's, which means their primary share. */
  resolve(asSent: string): Each | undefined {
    const [account, primary] = readingsOf(asSent);
    // One member's mistyped suffix must not be read as another member's number.
    return this.find(account && this.hasMember(account.member) ? account : primary);
  }
}

/** The same digits can pass their check as an account number and as a member number. */
export function readingsOf(asSent: string): (AccountNumber | undefined)[] {
  const written = asSent.replaceAll(' ', '');
  const member = parseMemberNumber(written);
  return [parseAccountNumber(written), member === undefined ? undefined : { member, suffix: 0 }];
}

type Wanted = readonly ({ readonly member: MemberNumber } | undefined)[];

async function directoryOf<Each extends Listed>(
  wanted: Wanted,
  accountsOf: (members: MemberNumber[]) => Promise<Each[]>,
): Promise<Directory<Each>> {
  const members = [...new Set(wanted.flatMap((each) => each?.member ?? []))];
  const found: Each[][] = [];
  for (let at = 0; at < members.length; at += MEMBERS_AT_ONCE) {
    found.push(await accountsOf(members.slice(at, at + MEMBERS_AT_ONCE)));
  }
  return new Directory(found.flat());
}

async function lookUp(
  { call }: ClearingPlatform,
  members: MemberNumber[],
  context: Context,
): Promise<Listed[]> {
  const listings = await call(deposits.lookUpMembers, { members }, context);
  return listings.flatMap(({ member, accounts }) =>
    accounts.map(({ suffix, kind, open }) => ({
      accountNumber: { member, suffix },
      kind,
      isOpen: open,
    })),
  );
}

export function readDirectory(
  platform: ClearingPlatform,
  wanted: Wanted,
  context: Context,
): Promise<Directory> {
  return directoryOf(wanted, (members) => lookUp(platform, members, context));
}

/** Slower, since it works out what each share has available. */
export function readDetailed(
  platform: ClearingPlatform,
  wanted: Wanted,
  context: Context,
): Promise<Directory<Detailed>> {
  return directoryOf<Detailed>(wanted, async (members) => {
    const [listed, shares] = await Promise.all([
      lookUp(platform, members, context),
      platform.call(deposits.readAccounts, { members }, context),
    ]);
    const loans = listed.filter(({ kind }) => kind === 'loan');
    return [
      ...shares.map(({ accountNumber, kind, plan, available, status, lock }) => {
        const [isOpen, isLocked] = [status === 'open', lock === 'all_postings'];
        return { accountNumber, kind, plan, available, isOpen, isLocked };
      }),
      ...loans.map((loan) => ({ ...loan, plan: null, available: 0n, isLocked: false })),
    ];
  });
}

export async function requireAccounts(
  platform: ClearingPlatform,
  accounts: readonly AccountNumber[],
  context: Context,
): Promise<Directory> {
  const directory = await readDirectory(platform, accounts, context);
  const missing = accounts.find((account) => !directory.find(account));
  if (!missing) return directory;
  throw new Refusal('account_not_found', `There is no account ${formatAccountNumber(missing)}.`);
}

/** What becomes of a row that leads to this account, or to none. */
export function routed(
  accountNumber: AccountNumber | undefined,
  amount: Cents,
): Pick<clearing.BalancedItem, 'outcome' | 'reason' | 'accountNumber'> {
  if (amount === 0n) return { outcome: 'noted', reason: 'zero_dollar', accountNumber };
  return accountNumber
    ? { outcome: 'waiting', accountNumber }
    : { outcome: 'waiting', reason: 'account_not_found' };
}
