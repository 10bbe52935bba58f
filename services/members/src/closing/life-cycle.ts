import type { deposits, EventData } from '@estes/contracts';
import type { Membership } from '../memberships/membership.ts';
import { amended } from '../records.ts';

export type StatusChange = EventData<typeof deposits.accountStatusChanged>;

/** A membership after a change to one account. `statuses` are those of all its accounts since. */
export function afterStatusChange(
  membership: Membership,
  { primary, status: became, on, reason }: StatusChange,
  statuses: readonly deposits.AccountStatus[],
): Membership {
  const status = (['open', 'closed'] as const).find((each) => statuses.includes(each)) ?? 'purged';
  const closedOn = status === 'open' ? null : (membership.closedOn ?? on);
  const followed = amended(membership, { status, closedOn });
  if (!primary || became === 'purged') return followed;
  if (became === 'open') return amended(followed, { closeoutReason: null });

  // Shared-branch access is left as it is.
  const profile = amended(membership.profile, { internetBanking: 'no', voice: false });
  return amended(followed, { profile, closeoutReason: reason ?? null });
}
