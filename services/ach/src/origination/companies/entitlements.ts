/** What a company's users may do, and whose approval their work needs. */
import { formatAccountNumber, formatDollars, Refusal } from '@estes/contracts';
import type { AccountNumber, Cents, Context, origination, PlainDate } from '@estes/contracts';
import { isSame } from './funding.ts';

type Company = origination.Company;
type User = origination.CompanyUser;

const notEntitled = (why: string): Refusal => new Refusal('not_entitled', `${why}.`);

export function requireActive({ name, suspended }: Company): void {
  if (suspended) throw notEntitled(`The credit union has suspended origination for ${name}`);
}

export function requireUser(
  company: Company,
  name: string,
  right?: 'initiates' | 'approves',
): User {
  const user = company.users.find((each) => each.user === name);
  if (!user) throw notEntitled(`${company.name} has no user ${name}`);
  if (!right) return user;
  requireActive(company);
  if (user[right]) return user;
  throw notEntitled(`${name} may not ${right === 'approves' ? 'approve' : 'initiate'}`);
}

export interface Use {
  readonly fundingAccount: AccountNumber;
  readonly companyId?: string;
  readonly type?: origination.PaymentType;
}

export function requireEntitled(company: Company, user: User, use: Use): void {
  const { fundingAccount, companyId, type } = use;
  if (!company.fundingAccounts.some((each) => isSame(each, fundingAccount))) {
    throw notEntitled(`${formatAccountNumber(fundingAccount)} is not one of the funding accounts`);
  }
  if (companyId && !company.companyIds.includes(companyId)) {
    throw notEntitled(`${companyId} is not one of the company's IDs`);
  }
  if (type && !(company.types.includes(type) && (user.types?.includes(type) ?? true))) {
    throw notEntitled(`${user.user} may not originate ${type} entries`);
  }
}

/** Fills in the company's first funding account and ID. */
export function withUsual<T extends Partial<Pick<Use, 'fundingAccount' | 'companyId'>>>(
  { fundingAccounts, companyIds }: Company,
  given: T,
): T & Required<Pick<Use, 'fundingAccount' | 'companyId'>> {
  const fundingAccount = (given.fundingAccount ?? fundingAccounts[0]) as AccountNumber;
  return { ...given, fundingAccount, companyId: given.companyId ?? companyIds[0] ?? '' };
}

export const hasOtherApprover = ({ users }: Company, { user }: User): boolean =>
  users.some((each) => each.approves && each.user !== user);

/** Staff may key a user's work, and must not then approve it under another's name, or their own. */
export const keyedBy = ({ channel, actor }: Context): string | null =>
  channel === 'staff' ? actor : null;

export function refuseOwnWork(
  work: { user: string; keyedBy: string | null },
  approver: { user?: string; context: Context },
): void {
  if (work.user !== approver.user && work.keyedBy !== approver.context.actor) return;
  throw new Refusal('own_work', 'Somebody else must approve or decline this.');
}

/** What other payments have taken of a limit, on the payment's date and in its month. */
export type Usage = Record<'daily' | 'monthly', Cents>;

export interface Exposure {
  readonly kind: origination.LimitKind;
  readonly amount: Cents;
  readonly date: PlainDate;
}

export function requireWithinLimits(
  company: Company,
  user: User,
  { kind, amount, date }: Exposure,
  used: { company: Usage; user: Usage },
): void {
  // The Nacha Operating Rules have an institution set an exposure limit for each originator.
  if (!company.limits[kind]) throw notEntitled(`${company.name} has no limits for ${kind}`);
  const holders = [
    [company.name, company.limits[kind], used.company],
    [user.user, user.limits[kind], used.user],
  ] as const;
  for (const [holder, limit, usage] of holders) {
    const spans = [
      [limit?.perPayment, 0n, 'one payment'],
      [limit?.daily, usage.daily, date],
      [limit?.monthly, usage.monthly, date.slice(0, 7)],
    ] as const;
    for (const [most, taken, span] of spans) {
      if (most === undefined || taken + amount <= most) continue;
      const left = formatDollars(most > taken ? most - taken : 0n);
      const detail = `${formatDollars(amount)} is more than the ${left} that ${holder} has for ${span}.`;
      throw new Refusal('limit_exceeded', detail);
    }
  }
}
