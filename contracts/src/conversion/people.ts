import { address, branch, email, phone, taxId } from '../members/fields.ts';
import { membershipType } from '../members/members.ts';
import { newName, secondaryRole } from '../members/names.ts';
import { entityType, newParty } from '../members/parties.ts';
import * as cells from '../tabular/index.ts';
import { memberNumber, parseMemberNumber, type MemberNumber } from '../values/account-number.ts';
import { formatCents, MAX_AMOUNT, money } from '../values/money.ts';
import {
  accountColumn,
  ACCOUNT_HEADINGS,
  formerNumber,
  MEMBER_HEADINGS,
} from './former-numbers.ts';
import { kind } from './kind.ts';

const { choice, date, expected, identifier, optional, required, words } = cells;
const party = newParty.shape;
const { line1, line2, city, state, postalCode } = address.shape;
const zipCode = cells.zipCode(postalCode);

export const balance = cells.dollars(
  money.refine(
    (cents) => cents <= MAX_AMOUNT && cents >= -MAX_AMOUNT,
    `must be within ${formatCents(MAX_AMOUNT)} of zero`,
  ),
);

export const lastActivityOn = optional(
  ['last activity date', 'last activity'],
  date,
  "The member's own, from which dormancy counts",
);

const NAME = {
  firstName: expected(['first name', 'first', 'given name'], words(party.firstName.unwrap())),
  lastName: expected(['last name', 'last', 'surname'], words(party.lastName.unwrap())),
};

const HEADINGS = {
  taxId: ['tax id', 'ssn', 'tin', 'ssn/tin', 'social security number', 'tax id number'],
  birthDate: ['birth date', 'date of birth', 'dob'],
  line1: ['address', 'address 1', 'address line 1', 'street', 'street address'],
  postalCode: ['zip', 'zip code', 'postal code'],
} as const;

const PARTICULARS = {
  middleName: optional(
    ['middle name', 'middle', 'middle initial'],
    words(party.middleName.unwrap()),
  ),
  organizationName: optional(
    ['organization name', 'organization', 'business name'],
    words(party.organizationName.unwrap()),
    "In place of a person's names",
  ),
  entityType: optional(['entity type'], choice(entityType)),
  taxIdType: optional(['tax id type'], choice(party.taxIdType.unwrap())),
  deathDate: optional(['death date', 'date of death'], date),
  line2: optional(['address 2', 'address line 2'], words(line2.unwrap())),
  mailingLine1: optional(['mailing address'], words(line1)),
  mailingCity: optional(['mailing city'], words(city)),
  mailingState: optional(['mailing state'], words(state)),
  mailingPostalCode: optional(['mailing zip'], zipCode),
  email: optional(['email', 'email address'], words(email)),
  homePhone: optional(['home phone', 'phone', 'phone number'], identifier(phone)),
  cellPhone: optional(['cell phone', 'mobile phone', 'mobile'], identifier(phone)),
  businessPhone: optional(['business phone', 'work phone'], identifier(phone)),
};

/** A number that is written as Estes writes its own, and has the right check digit, is kept. */
export function keptNumberOf(row: {
  memberNumber?: string | undefined;
  newMemberNumber?: MemberNumber | undefined;
}): MemberNumber | undefined {
  const { memberNumber: old = '', newMemberNumber } = row;
  return newMemberNumber ?? (old.includes('-') ? parseMemberNumber(old) : undefined);
}

export const members = kind('members.importMembers', {
  summary: 'Memberships, each with its primary name and its primary share',
  finds: 'none',
  keeps: ['member', 'account'],
  columns: {
    ...NAME,
    taxId: required(HEADINGS.taxId, cells.taxId(taxId)),
    birthDate: expected(HEADINGS.birthDate, date, 'Blank for an organization'),
    line1: required(HEADINGS.line1, words(line1)),
    city: required(['city'], words(city)),
    state: required(['state', 'st'], words(state)),
    postalCode: required(HEADINGS.postalCode, zipCode),
    balance: required(['share balance', 'balance'], balance, "The primary share's"),
    memberNumber: optional(MEMBER_HEADINGS, identifier(formerNumber), 'On the old system'),
    accountNumber: optional(
      ACCOUNT_HEADINGS,
      identifier(formerNumber),
      "The primary share's, on the old system",
    ),
    newMemberNumber: optional(
      ['new member number'],
      identifier(memberNumber),
      "With its check digit. By default the branch's counter gives one.",
    ),
    type: optional(['membership type'], choice(membershipType)),
    branch: optional(['branch', 'branch number'], cells.whole(branch)),
    joinedOn: optional(['join date', 'date joined', 'member since'], date),
    lastActivityOn,
    employeeAccount: optional(['employee account'], cells.yesOrNo),
    ...PARTICULARS,
  },
  amount: (row) => row.balance,
  distinct: [
    { column: 'taxId', of: (row) => row.taxId, waivable: true },
    { column: 'newMemberNumber', of: (row) => keptNumberOf(row)?.toString() },
  ],
  // Kept numbers go first, highest first, so that no number is given out that a later row wants.
  rank: (row) => -(keptNumberOf(row) ?? 0) || undefined,
});

export const names = kind('members.importNames', {
  summary: 'Joint owners, beneficiaries and the other names on accounts',
  finds: 'account',
  columns: {
    accountNumber: accountColumn,
    role: required(['role', 'relationship'], choice(secondaryRole)),
    ...NAME,
    taxId: optional(HEADINGS.taxId, cells.taxId(taxId), 'Finds the same name on file, if any'),
    birthDate: optional(HEADINGS.birthDate, date),
    line1: optional(HEADINGS.line1, words(line1)),
    city: optional(['city'], words(city)),
    state: optional(['state', 'st'], words(state)),
    postalCode: optional(HEADINGS.postalCode, zipCode),
    percent: optional(
      ['percent', 'percentage'],
      cells.percent(newName.shape.percent.unwrap(), 2),
      "A beneficiary's or a beneficial owner's share",
    ),
    ...PARTICULARS,
  },
  distinct: [
    {
      column: 'taxId',
      of: (row) => row.taxId,
      unlessSame: (row) => [row.organizationName, row.firstName, row.lastName].join().toUpperCase(),
      waivable: true,
    },
  ],
});
