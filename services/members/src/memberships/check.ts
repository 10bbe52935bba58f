import { formatMemberNumber, type members } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { faultsOf, refuseFaults, type Changes } from '../records.ts';
import { readSecretKinds } from '../secrets/secret-store.ts';
import { readSettings } from '../settings/settings.ts';
import { readMemberships } from './membership-store.ts';
import { choiceFaults, profileFaults, type Membership } from './membership.ts';

/** Refuses a membership that has just been written, with its secrets, if it is not sound. */
export async function checkMembership(
  tx: Transaction,
  membership: Membership,
  changes: Changes<members.Profile>,
): Promise<void> {
  const { referredBy, formerNumber } = changes;
  const [settings, secrets, referrers, rival] = await Promise.all([
    readSettings(tx),
    readSecretKinds(tx, membership.member),
    referredBy ? readMemberships(tx, [referredBy]) : undefined,
    formerNumber
      ? tx.first<{ member: number }>(sql`
          select member from memberships
          where former_number = replace(${formerNumber}, '-', '') and member <> ${membership.member}`)
      : undefined,
  ]);
  refuseFaults([
    ...choiceFaults(changes, settings),
    ...profileFaults(membership, secrets),
    ...faultsOf([
      [referrers?.length === 0, 'referredBy', 'must be a member'],
      [!!rival, 'formerNumber', `already leads to ${formatMemberNumber(rival?.member ?? 0)}`],
    ]),
  ]);
}
