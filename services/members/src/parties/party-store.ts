import { Refusal, type members, type PlainDate } from '@estes/contracts';
import { insertInto, sql, type Transaction, type Vault } from '@estes/infra';
import { amended } from '../records.ts';
import { searchKeysOf, taxIdKey } from '../search/keys.ts';
import type { Party } from './party.ts';

interface PartyRow {
  readonly id: string;
  readonly particulars: members.Particulars;
  readonly sealedTaxId: string | null;
  readonly sealedIdentificationNumber: string | null;
  readonly addressChangedOn: PlainDate | null;
  readonly emailChangedOn: PlainDate | null;
}

/** Stores any number of parties, new or changed, with their secrets sealed and their keys made. */
export function writeParties(tx: Transaction, vault: Vault, parties: readonly Party[]): void {
  const seal = (plain?: string): string | null =>
    plain === undefined ? null : vault.seal(tx.creditUnionId, plain);
  const rows = parties.map((party): PartyRow => {
    const { id, taxId, identificationNumber, ...rest } = party;
    const { addressChangedOn = null, emailChangedOn = null, ...particulars } = rest;
    return {
      ...{ id, particulars, addressChangedOn, emailChangedOn },
      sealedTaxId: seal(taxId),
      sealedIdentificationNumber: seal(identificationNumber),
    };
  });
  const keys = parties.flatMap((party) => [
    ...searchKeysOf(party).map((key) => ({ ...key, partyId: party.id })),
    ...(party.taxId
      ? [{ key: taxIdKey(vault, tx.creditUnionId, party.taxId), partyId: party.id }]
      : []),
  ]);
  tx.send(sql`${insertInto('parties', rows)}
    on conflict (id, credit_union_id) do update set
      particulars = excluded.particulars,
      sealed_tax_id = excluded.sealed_tax_id,
      sealed_identification_number = excluded.sealed_identification_number,
      address_changed_on = excluded.address_changed_on,
      email_changed_on = excluded.email_changed_on`);
  tx.send(sql`delete from search_keys where party_id = any (${parties.map(({ id }) => id)})`);
  tx.insert('search_keys', keys);
}

/** Reads them at once, and gives a function that finds each or refuses. */
export async function readParties(
  tx: Transaction,
  vault: Vault,
  ids: readonly string[],
): Promise<(id: string) => Party> {
  const open = (sealed: string | null): string | null =>
    sealed && vault.open(tx.creditUnionId, sealed);
  const rows = await tx.query<PartyRow>(sql`select * from parties where id = any (${ids})`);
  const byId = new Map(rows.map((row) => [row.id, row]));
  return (id) => {
    const row = byId.get(id.toLowerCase());
    if (!row) throw new Refusal('party_not_found', `There is no person or organization ${id}.`);
    return amended<Party>(
      { id: row.id, ...row.particulars },
      {
        taxId: open(row.sealedTaxId),
        identificationNumber: open(row.sealedIdentificationNumber),
        addressChangedOn: row.addressChangedOn,
        emailChangedOn: row.emailChangedOn,
      },
    );
  };
}

export async function requireParty(tx: Transaction, vault: Vault, id: string): Promise<Party> {
  return (await readParties(tx, vault, [id]))(id);
}

/** A party is kept only while some account, even a purged one, names it. */
export function forgetUnnamed(tx: Transaction, ids: readonly string[]): void {
  tx.send(sql`
    with forgotten as (
      delete from parties
      where id = any (${ids}) and not exists (select from names where party_id = parties.id)
      returning id)
    delete from search_keys where party_id = any (array(select id from forgotten))`);
}
