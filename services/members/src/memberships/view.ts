import { members, type Context, type PlainDate } from '@estes/contracts';
import { readActivity } from '../activity/activity.ts';
import { mailTo, taxAddressee } from '../parties/addresses.ts';
import { viewOf } from '../parties/party.ts';
import type { MembersTransaction } from '../platform.ts';
import { split } from '../records.ts';
import { readSecretKinds } from '../secrets/secret-store.ts';
import { readNotes } from '../warnings/notes.ts';
import { warningsOf } from '../warnings/warnings.ts';
import type { Holder } from './membership.ts';

/** A member must never learn of a suspicion (31 U.S.C. 5318(g)(2)), so only staff see flags. */
export async function readView(
  tx: MembersTransaction,
  { channel }: Context,
  holder: Holder,
  today: PlainDate,
): Promise<members.Member> {
  const { member, profile, primarySuffix, ...membership } = holder.membership;
  const [flags, shown] = split(profile, members.staffFlags);
  const [secrets, lastActivity, notes] = await Promise.all([
    readSecretKinds(tx, member),
    readActivity(tx, member),
    readNotes(tx, [member]),
  ]);
  return {
    ...viewOf(holder.primary),
    ...{ ...membership, ...shown, memberNumber: member, secrets, lastActivity },
    mailTo: mailTo(holder.primary, today),
    taxAddressee: taxAddressee(holder.primary, profile.taxReporting),
    ...(channel === 'staff' && { ...flags, warnings: warningsOf(holder, notes, today) }),
  };
}
