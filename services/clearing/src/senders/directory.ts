/** The accounts of some members, as they stand when a file is balanced or a batch is checked. */
import {
  deposits,
  formatAccountNumber,
  parseAccountNumber,
  parseMemberNumber,
  Refusal,
  type AccountNumber,
  type Cents,
  type Context,
  type MemberNumber,
} from '@estes/contracts';
import type { ClearingPlatform } from '../platform.ts';

const MEMBERS_AT_ONCE = 1000;

export interface Listed {
  readonly accountNumber: AccountNumber;
  readonly kind: deposits.AccountKind | 'loan';
  readonly plan: deposits.TaxPlan | null;
  readonly isOpen: boolean;
  /** Against every posting. */
  readonly isLocked: boolean;
  readonly available: Cents;
}

export class Directory {
  readonly #members = new Map<MemberNumber, Listed[]>();

  constructor(accounts: readonly Listed[]) {
    for (const account of accounts) {
      const { member } = account.accountNumber;
      this.#members.set(member, [...(this.#members.get(member) ?? []), account]);
    }
  }

  hasMember(member: MemberNumber): boolean {
    return this.#members.has(member);
  }

  find(number: AccountNumber | undefined): Listed | undefined {
    const owned = number && this.#members.get(number.member);
    return owned?.find(({ accountNumber }) => accountNumber.suffix === number?.suffix);
  }

  /** An account's own number, or else a member's, which means their primary share. */
  resolve(asSent: string): Listed | undefined {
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

export async function readDirectory(
  { call }: ClearingPlatform,
  wanted: readonly ({ readonly member: MemberNumber } | undefined)[],
  context: Context,
): Promise<Directory> {
  const everyone = [...new Set(wanted.flatMap((each) => each?.member || []))];
  const listed: Listed[] = [];
  for (let at = 0; at < everyone.length; at += MEMBERS_AT_ONCE) {
    const members = everyone.slice(at, at + MEMBERS_AT_ONCE);
    for (const share of await call(deposits.readAccounts, { members }, context)) {
      const { accountNumber, kind, plan, available } = share;
      const [isOpen, isLocked] = [share.status === 'open', share.lock === 'all_postings'];
      listed.push({ accountNumber, kind, plan, isOpen, isLocked, available });
    }
  }
  return new Directory(listed);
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
