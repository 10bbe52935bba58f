import { isDeepStrictEqual } from 'node:util';
import type { Fault, members, PlainDate } from '@estes/contracts';
import { amended, faultsOf, type Check } from '../records.ts';

/** It holds the tax id in the clear, so it goes only to the store and to `viewOf`. */
export interface Party extends members.NewParty {
  readonly id: string;
  readonly addressChangedOn?: PlainDate;
  readonly emailChangedOn?: PlainDate;
}

const OF_A_PERSON = ['firstName', 'middleName', 'lastName', 'birthDate', 'deathDate'] as const;
const POST_OFFICE_BOX = /^(p\.? ?o\.?|post office) ?box\b/i;

export const kindOf = ({ organizationName }: members.NewParty): members.PartyView['kind'] =>
  organizationName === undefined ? 'person' : 'organization';

export const nameOf = (party: members.NewParty): string =>
  party.organizationName ??
  [party.firstName, party.middleName, party.lastName].filter(Boolean).join(' ');

export function viewOf(party: Party): members.PartyView {
  const { taxId, identificationNumber, ...shown } = party;
  return {
    ...shown,
    kind: kindOf(party),
    name: nameOf(party),
    taxIdType:
      party.taxIdType ?? (taxId ? (kindOf(party) === 'person' ? 'ssn' : 'ein') : undefined),
    taxIdLast4: taxId?.slice(-4),
    identificationLast4: identificationNumber?.slice(-4),
  };
}

/** A new number may end as the old one did, and the audit trail must still show the change. */
export function auditedViewOf(party: Party, before?: Party): object {
  const { id, name, ...view } = viewOf(party);
  const marked = (field: 'taxId' | 'identificationNumber'): string | undefined => {
    const [old, ending] = [before?.[field], party[field]?.slice(-4)];
    return ending && old !== party[field] && old?.endsWith(ending) ? `${ending} (new)` : ending;
  };
  return {
    ...view,
    taxIdLast4: marked('taxId'),
    identificationLast4: marked('identificationNumber'),
  };
}

export function amendParty(before: Party, changes: members.PartyChanges, today: PlainDate): Party {
  const after = amended(before, changes);
  const differs = (field: keyof Party): boolean => !isDeepStrictEqual(before[field], after[field]);
  return amended(after, {
    addressChangedOn: differs('address') || differs('mailingAddress') ? today : undefined,
    emailChangedOn: differs('email') ? today : undefined,
  });
}

const required = (party: members.NewParty, field: keyof members.NewParty): Check => [
  party[field] === undefined,
  field,
  'is required',
];

export function nameFaults(party: members.NewParty): Fault[] {
  if (kindOf(party) === 'organization') {
    const message = 'is not for an organization';
    return faultsOf(OF_A_PERSON.map((field) => [party[field] !== undefined, field, message]));
  }
  return faultsOf([
    required(party, 'firstName'),
    required(party, 'lastName'),
    [party.entityType !== undefined, 'entityType', 'is only for an organization'],
  ]);
}

/** What is wrong with a party, whatever its roles. */
export function partyFaults(party: members.NewParty, today: PlainDate): Fault[] {
  const { birthDate = '', deathDate, alternateAddress: away } = party;
  const future = `must not be after today, ${today}`;
  return [
    ...nameFaults(party),
    ...faultsOf([
      [birthDate > today, 'birthDate', future],
      [(deathDate ?? '') > today, 'deathDate', future],
      [(deathDate ?? birthDate) < birthDate, 'deathDate', 'must not be before birthDate'],
      [!!away && away.through < away.from, 'alternateAddress.through', 'must not be before from'],
    ]),
  ];
}

/** What the customer identification program (31 CFR 1020.220) asks of an owner or a borrower. */
export function identityFaults(party: members.NewParty): Fault[] {
  const isBox = POST_OFFICE_BOX.test(party.address?.line1 ?? '');
  return faultsOf([
    required(party, 'taxId'),
    ...(kindOf(party) === 'person' ? [required(party, 'birthDate')] : []),
    required(party, 'address'),
    [isBox, 'address.line1', 'must be a street address; give a box as mailingAddress'],
  ]);
}
