/** What a rule about a plan needs to know that the gate does not hold. */
import {
  dateParts,
  isRefusal,
  members,
  type Context,
  type MemberNumber,
  type PlainDate,
} from '@estes/contracts';
import type { Account } from '../accounts/account.ts';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { DepositsPlatform } from '../platform.ts';
import { readTaxYears } from '../tax-years/tax-year-store.ts';
import type { TaxYears } from '../tax-years/tax-years.ts';
import type { Contributed, Contributor } from './limits.ts';

export interface Asking {
  readonly platform: DepositsPlatform;
  readonly live: LiveBalances;
  readonly context: Context;
}

export const UNKNOWN_CONTRIBUTOR: Contributor = { birthDate: undefined, contributed: [] };

/** A member who is not there is left for the rule to refuse, in its own order. */
export async function readBirthDate(
  { platform, context }: Asking,
  number: MemberNumber,
): Promise<PlainDate | undefined> {
  try {
    const { birthDate } = await platform.call(members.getMember, { number }, context);
    return birthDate;
  } catch (error) {
    if (isRefusal(error, 'member_not_found')) return undefined;
    throw error;
  }
}

export function contributedIn(
  year: number,
  accounts: readonly Account[],
  years: TaxYears,
): Contributed[] {
  return accounts.flatMap(({ id, plan }) => {
    const amount =
      years.total(id, year, 'contributions.regular') +
      years.total(id, year, 'contributions.following_year');
    return plan ? { plan, year, amount } : [];
  });
}

/** It is read before the gate is passed, which will do for a limit that only warns. */
export async function readContributor(asking: Asking, member: MemberNumber): Promise<Contributor> {
  const { platform, live, context } = asking;
  const [birthDate, reading] = await Promise.all([
    readBirthDate(asking, member),
    live.confirmed(context, [member]),
  ]);
  const plans = reading.membership(member)?.accounts.filter(({ plan }) => plan) ?? [];
  const { year } = dateParts(reading.day.postingDate);
  const years = await platform.db.read(context, (tx) => readTaxYears(tx, plans, year - 1));
  const contributed = [year - 1, year].flatMap((each) => contributedIn(each, plans, years));
  return { birthDate, contributed };
}
