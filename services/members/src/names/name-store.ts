import type { AccountNumber, members, PlainDate } from '@estes/contracts';
import { sql, type Sql, type Transaction, type Vault } from '@estes/infra';
import { readParties } from '../parties/party-store.ts';
import { viewOf } from '../parties/party.ts';
import { withoutNulls } from '../records.ts';

export interface Name extends AccountNumber {
  readonly id: string;
  readonly partyId: string;
  readonly role: members.NameRole;
  readonly percent?: string | undefined;
  readonly status: members.MembershipStatus;
  readonly addedOn: PlainDate;
}

async function readNames(tx: Transaction, where: Sql): Promise<Name[]> {
  const rows = await tx.query<Name>(sql`
    select id, member, suffix, party_id, role, percent, status, added_on from names
    where ${where} order by member, role <> 'primary', suffix, id`);
  return rows.map(withoutNulls);
}

export const readNamesOf = (tx: Transaction, member: number): Promise<Name[]> =>
  readNames(tx, sql`member = ${member}`);

export const readNamesOfAll = (tx: Transaction, numbers: readonly number[]): Promise<Name[]> =>
  readNames(tx, sql`member = any (${numbers})`);

export const readNamesWith = (tx: Transaction, partyIds: readonly string[]): Promise<Name[]> =>
  readNames(tx, sql`party_id = any (${partyIds})`);

/** The names of a purged account stay on file, but are not on the next to take its suffix. */
export const readNamesOn = (tx: Transaction, { member, suffix }: AccountNumber): Promise<Name[]> =>
  readNames(
    tx,
    sql`member = ${member} and (role = 'primary' or suffix = ${suffix} and status <> 'purged')`,
  );

export function nameViewOf({ member, suffix, partyId, ...name }: Name): members.NameView {
  return { ...name, accountNumber: { member, suffix } };
}

export async function withParties(
  tx: Transaction,
  vault: Vault,
  names: readonly Name[],
): Promise<members.NamedParty[]> {
  const partyIds = names.map(({ partyId }) => partyId);
  const partyOf = await readParties(tx, vault, partyIds);
  return names.map((name) => ({ ...nameViewOf(name), party: viewOf(partyOf(name.partyId)) }));
}
