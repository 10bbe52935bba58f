/** A row's columns about a person or an organization. */
import type { conversion, Fault, members, PlainDate } from '@estes/contracts';
import { newId, sql, type Transaction, type Vault } from '@estes/infra';
import { identityFaults, partyFaults, type Party } from '../parties/party.ts';
import { faultsOf, type Check } from '../records.ts';
import { taxIdKey } from '../search/keys.ts';

type Row = Omit<conversion.Row<typeof conversion.names>, 'accountNumber' | 'account' | 'role'>;

const AS_THEY_ARE = [
  ...[
    'firstName',
    'middleName',
    'lastName',
    'organizationName',
    'entityType',
    'taxId',
    'taxIdType',
  ],
  ...['birthDate', 'deathDate', 'email', 'homePhone', 'cellPhone', 'businessPhone'],
] as (keyof Row & keyof Party)[];
const LEGAL = ['line1', 'city', 'state', 'postalCode'] as const;
const MAILING = ['mailingLine1', 'mailingCity', 'mailingState', 'mailingPostalCode'] as const;
type Lines = typeof LEGAL | typeof MAILING;

/** Where ZIP codes begin with 0. */
const NORTHEAST = new Set(['CT', 'MA', 'ME', 'NH', 'NJ', 'NY', 'RI', 'VT', 'PR', 'VI', 'AE']);

function addressIn(row: Row, lines: Lines): members.Address | undefined {
  const [line1, city, state, postalCode] = lines.map((column) => row[column]);
  return line1 && city && state && postalCode ? { line1, city, state, postalCode } : undefined;
}

export function partyIn(row: Row): Party {
  const address = addressIn(row, LEGAL);
  const party: { -readonly [Field in keyof Party]: Party[Field] } = { id: newId() };
  for (const column of AS_THEY_ARE) {
    if (row[column] !== undefined) Object.assign(party, { [column]: row[column] });
  }
  party.address = address && row.line2 ? { ...address, line2: row.line2 } : address;
  party.mailingAddress = addressIn(row, MAILING);
  return party;
}

export function faultsIn(row: Row, party: Party, today: PlainDate): Fault[] {
  const gaps = (lines: Lines, isBegun: boolean): Check[] =>
    lines.map((column) => [
      isBegun && !row[column],
      column,
      'is required with the rest of its address',
    ]);
  return [
    ...partyFaults(party, today),
    ...faultsOf([
      ...gaps(LEGAL, !!row.line2 || LEGAL.some((column) => row[column])),
      ...gaps(
        MAILING,
        MAILING.some((column) => row[column]),
      ),
    ]),
  ];
}

/** An existing relationship is taken as it is, and staff are told what it lacks. */
export function identityGaps(party: Party): Fault[] {
  return identityFaults(party).map(({ field }) => {
    if (field === 'address.line1') {
      return { field: 'line1', message: 'is a post office box; ask for a street address' };
    }
    const message = 'is missing, and customer identification asks for it';
    return { field: field === 'address' ? 'line1' : field, message };
  });
}

/** A ZIP code that lacks a digit reads as one that lost its zero. */
export function doubtsAbout({ postalCode, state = '' }: Row): Fault[] {
  const isOdd = postalCode?.startsWith('0') === true && !NORTHEAST.has(state);
  return faultsOf([[isOdd, 'postalCode', `begins with 0, as none in ${state} does`]]);
}

/** The ids of some parties that have each tax id. */
export async function readBearers(
  tx: Transaction,
  vault: Vault,
  taxIds: readonly string[],
): Promise<Map<string, string[]>> {
  const keys = taxIds.map((taxId) => taxIdKey(vault, tx.creditUnionId, taxId));
  const found = await tx.query<{ at: number; ids: string[] }>(sql`
    select at::integer, array(
      select party_id from search_keys where key = wanted order by party_id limit 20) as ids
    from unnest(${keys}::text[]) with ordinality as given (wanted, at)`);
  return new Map(found.map(({ at, ids }) => [taxIds[at - 1] ?? '', ids]));
}

export const ON_FILE = 'is already on file; if that is right, acknowledge duplicates';
