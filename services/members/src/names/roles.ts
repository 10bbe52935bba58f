/** Who may be named on an account, and what that does to its ownership. */
import { Refusal, type Fault, type members } from '@estes/contracts';
import type { Membership } from '../memberships/membership.ts';
import { faultsOf } from '../records.ts';

/** How many names of each role one account may have. */
export const MOST: Record<members.SecondaryRole, number> = {
  joint: 10,
  co_maker: 10,
  guarantor: 10,
  beneficiary: 10,
  authorized_signer: 10,
  custodian: 5,
  guardian: 5,
  power_of_attorney: 5,
  officer: 10,
  conservator: 2,
  personal_representative: 2,
  representative_payee: 1,
  trustee: 10,
  doing_business_as: 6,
  open_end_joint: 1,
  open_end_beneficiary: 1,
  beneficial_owner: 4,
  controller: 1,
};

interface Role {
  readonly role: members.NameRole;
  readonly partyId: string;
  readonly percent?: string | undefined;
  readonly status: members.MembershipStatus;
}

/** Those that 31 CFR 1010.230 asks of a legal entity. Each is a person. */
const BEHIND_AN_ENTITY: readonly members.NameRole[] = ['beneficial_owner', 'controller'];
const IDENTIFIED: readonly members.NameRole[] = [
  'primary',
  'joint',
  'co_maker',
  ...BEHIND_AN_ENTITY,
];

export const needsIdentity = (role: members.NameRole): boolean => IDENTIFIED.includes(role);

export const hasOfficers = (names: readonly Role[]): boolean =>
  names.some(({ role, status }) => role === 'officer' && status !== 'purged');

export const hasJoint = (names: readonly Role[]): boolean =>
  names.some(({ role }) => role === 'joint');

const hundredths = (percent = '0'): number => Math.round(Number(percent) * 100);

export function percentFaults({ role, percent }: Pick<Role, 'role' | 'percent'>): Fault[] {
  const isOwner = role === 'beneficial_owner';
  const stray = percent !== undefined && !isOwner && role !== 'beneficiary';
  return faultsOf([
    [stray, 'percent', 'is only for a beneficiary or a beneficial owner'],
    [
      isOwner && hundredths(percent) < 25_00,
      'percent',
      'must be 25 or more for a beneficial owner',
    ],
  ]);
}

/** `names` are those already on the account, the primary included. */
export function objectionTo(
  added: Role & { role: members.SecondaryRole; kind: members.PartyView['kind'] },
  names: readonly Role[],
  { type, partyId: primaryId, profile }: Pick<Membership, 'type' | 'partyId' | 'profile'>,
): Refusal | undefined {
  const { role, partyId, kind } = added;
  const peers = names.filter((name) => name.role === role);
  const shared = [...peers, added].reduce((sum, { percent }) => sum + hundredths(percent), 0);
  const isEntity = type === 'organization' || type === 'trust';
  const objections: [boolean, string][] = [
    [partyId === primaryId && role !== 'trustee', 'The primary name needs no other role.'],
    [peers.some((peer) => peer.partyId === partyId), `That name is already ${role} here.`],
    [peers.length >= MOST[role], `An account may have ${MOST[role]} with the role ${role}.`],
    [role === 'officer' && !profile.entityAuthorization, 'An officer needs entityAuthorization.'],
    [
      BEHIND_AN_ENTITY.includes(role) && !isEntity,
      `Only an organization or a trust has a ${role}.`,
    ],
    [BEHIND_AN_ENTITY.includes(role) && kind !== 'person', `A ${role} must be a person.`],
    [shared > 100_00, `The percentages for the role ${role} would come to more than 100.`],
  ];
  const detail = objections.find(([holds]) => holds)?.[1];
  return detail ? new Refusal('role_not_allowed', detail) : undefined;
}

/** The first joint name makes an individual account joint, and removing the last undoes that. */
export function ownershipWith(
  ownership: members.Ownership,
  { before, after }: { before: readonly Role[]; after: readonly Role[] },
): members.Ownership {
  if (hasJoint(after)) return ownership === 'individual' ? 'joint_owner' : ownership;
  const wasJoint = hasJoint(before) && ['joint_owner', 'joint_member'].includes(ownership);
  return wasJoint ? 'individual' : ownership;
}
