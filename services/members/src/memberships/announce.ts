/** What other services, and the audit trail, are told of a membership. */
import { isDeepStrictEqual } from 'node:util';
import { formatMemberNumber, members, type Context } from '@estes/contracts';
import { audit, type Transaction } from '@estes/infra';
import { termsOf, type Holder, type Membership } from './membership.ts';

function announceEmployee(tx: Transaction, before: Holder | undefined, after: Holder): void {
  const { member: memberNumber, profile } = after.membership;
  const { employeeAccount } = profile;
  if (employeeAccount === (before?.membership.profile.employeeAccount ?? false)) return;
  tx.emit(members.employeeAccountChanged, { memberNumber, employeeAccount });
}

/** `former` is the membership as it was, when it is being reopened. */
export function announceOpening(tx: Transaction, holder: Holder, former?: Holder): void {
  const { id, member: memberNumber, joinedOn, branch } = holder.membership;
  tx.emit(members.membershipOpened, { id, memberNumber, joinedOn, branch, terms: termsOf(holder) });
  announceEmployee(tx, former, holder);
}

export function announce(tx: Transaction, before: Holder, after: Holder): void {
  const { member: memberNumber, branch } = after.membership;
  const terms = termsOf(after);
  if (!isDeepStrictEqual(terms, termsOf(before))) {
    tx.emit(members.termsChanged, { memberNumber, branch, terms });
  }
  announceEmployee(tx, before, after);
}

function auditedViewOf({ id, member, profile, ...rest }: Membership): object {
  const { referredBy } = profile;
  return { ...rest, ...profile, referredBy: referredBy && formatMemberNumber(referredBy) };
}

export function auditMembership(
  tx: Transaction,
  context: Context,
  { before, after }: { before: Membership | undefined; after: Membership },
): void {
  audit(tx, context, {
    ...{ record: 'member', recordId: after.id, member: after.member },
    before: before && auditedViewOf(before),
    after: auditedViewOf(after),
  });
}
