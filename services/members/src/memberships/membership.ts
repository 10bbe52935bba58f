import type { Fault, MemberNumber, members, PlainDate } from '@estes/contracts';
import type { Party } from '../parties/party.ts';
import { faultsOf, type Changes, type Check } from '../records.ts';

export interface Membership {
  readonly id: string;
  readonly member: MemberNumber;
  readonly type: members.MembershipType;
  readonly status: members.MembershipStatus;
  readonly branch: number;
  /** The primary name. */
  readonly partyId: string;
  readonly primarySuffix: number;
  readonly joinedOn: PlainDate;
  readonly closedOn?: PlainDate;
  readonly closeoutReason?: string;
  readonly profile: members.Profile;
}

/** A membership and the party who holds it. */
export interface Holder {
  readonly membership: Membership;
  readonly primary: Party;
}

export function newProfile({ feeExemptions }: members.Settings): members.Profile {
  return {
    internetBanking: 'never',
    voice: false,
    sharedBranch: true,
    regulationD: true,
    cardsWhenDelinquent: false,
    positiveFile: 'include',
    feeExemptions,
    entityAuthorization: false,
    headOfHousehold: true,
    directDeposit: false,
    legalAlien: false,
    moneyServicesBusiness: false,
    primaryPictureId: false,
    secondaryPictureId: false,
    taxReturnRequired: false,
    employeeAccount: false,
    chargedOff: false,
    suspiciousActivity: 'none',
  };
}

export function termsOf({ membership: { profile, branch }, primary }: Holder): members.Terms {
  const { sharedBranch, regulationD, cardsWhenDelinquent, feeExemptions } = profile;
  const deceased = primary.deathDate !== undefined;
  return {
    ...{ sharedBranch, regulationD, cardsWhenDelinquent, feeExemptions, deceased, branch },
    selfService: profile.internetBanking === 'yes' && !deceased,
    voice: profile.voice && !deceased,
    memberClass: profile.memberClass ?? null,
  };
}

function oneOf(field: string, value: string | null | undefined, choices: string[]): Check {
  const message =
    choices.length > 0
      ? `must be one of: ${choices.join(', ')}`
      : 'has no choices yet in the membership settings';
  return [typeof value === 'string' && !choices.includes(value), field, message];
}

/** Only what is being changed is held to the lists, so a choice that was dropped may stay. */
export function choiceFaults(changes: Changes<members.Profile>, lists: members.Settings): Fault[] {
  const classes = lists.memberClasses.map(({ code }) => code);
  return faultsOf([
    oneOf('heardAboutUs', changes.heardAboutUs, lists.heardAboutUs),
    oneOf('eligibility', changes.eligibility, lists.eligibilityReasons),
    oneOf('memberClass', changes.memberClass, classes),
    ...(changes.customFields ?? []).map(({ title }, at) =>
      oneOf(`customFields.${at}.title`, title, lists.customFieldTitles),
    ),
  ]);
}

export function profileFaults(
  { member, type, profile }: Membership,
  secrets: readonly members.SecretKind[],
): Fault[] {
  const { entityAuthorization, heardAboutUs, heardAboutUsOther, secretQuestion } = profile;
  const unanswered = !!secretQuestion && !secrets.includes('secretAnswer');
  const strayText = !!heardAboutUsOther && heardAboutUs !== 'other';
  const notAnEntity = entityAuthorization && type !== 'organization';
  return faultsOf([
    [notAnEntity, 'entityAuthorization', 'is only for an organization'],
    [strayText, 'heardAboutUsOther', 'is only for when heardAboutUs is other'],
    [unanswered, 'secretQuestion', 'needs a secretAnswer'],
    [profile.referredBy === member, 'referredBy', 'must be another member'],
  ]);
}
