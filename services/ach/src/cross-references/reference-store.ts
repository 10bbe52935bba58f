import { ach, type Context, type MemberNumber } from '@estes/contracts';
import { audit, insertInto, sql, type Sql, type Transaction, type Vault } from '@estes/infra';
import { z } from 'zod';

/** An import brings a cross reference's splits in any order, each with its priority. */
const storedSplits = z.array(ach.split.extend({ priority: z.int().optional() }));
export type StoredSplit = z.output<typeof storedSplits>[number];

export interface Reference extends Omit<ach.CrossReference, 'splits'> {
  readonly splits: StoredSplit[];
}

export type Key = Pick<Reference, 'companyId' | 'achId'>;

export interface ReferenceRow {
  readonly id: string;
  readonly companyId: string;
  readonly companyName: string | null;
  readonly sealedAchId: string;
  readonly achIdDigest: string;
  readonly member: MemberNumber;
  readonly residualMember: MemberNumber;
  readonly residualSuffix: number;
  readonly splits: unknown;
}

export const SELECT_REFERENCES = sql`
  select r.*, (select name from originators where company_id = r.company_id) as company_name
  from cross_references r`;

export const digestOf = (vault: Vault, creditUnionId: string, achId: string): string =>
  vault.digestId('ach id', creditUnionId, ach.achKey(achId));

export const nameOf = ({ companyId, achId }: Key): string => `${companyId} ${ach.achKey(achId)}`;

function referenceOf(row: ReferenceRow, achId: string): Reference {
  return {
    id: row.id,
    companyId: row.companyId,
    companyName: row.companyName ?? 'Unknown',
    achId,
    memberNumber: row.member,
    residualAccount: { member: row.residualMember, suffix: row.residualSuffix },
    splits: storedSplits.parse(row.splits),
  };
}

export const viewOf = (reference: Reference): ach.CrossReference => ({
  ...reference,
  splits: reference.splits.map(({ priority, ...split }) => split),
});

export async function readReferences(
  tx: Transaction,
  vault: Vault,
  clauses: Sql,
): Promise<Reference[]> {
  const rows = await tx.query<ReferenceRow>(sql`${SELECT_REFERENCES} ${clauses}`);
  return rows.map((row) => referenceOf(row, vault.open(tx.creditUnionId, row.sealedAchId)));
}

/** Those that exist, by `nameOf` their keys. Each has its ACH id as it was asked for. */
export async function findReferences(
  tx: Transaction,
  vault: Vault,
  keys: readonly Key[],
): Promise<Map<string, Reference>> {
  if (keys.length === 0) return new Map();
  const digests = keys.map(({ achId }) => digestOf(vault, tx.creditUnionId, achId));
  const rows = await tx.query<ReferenceRow & { place: bigint }>(sql`
    select found.*, wanted.place
    from unnest(${digests}::uuid[], ${keys.map(({ companyId }) => companyId)}::text[])
      with ordinality as wanted (digest, company, place), lateral (
      ${SELECT_REFERENCES} where ach_id_digest = digest and company_id = company offset 0) found`);
  const references = rows.map((row) => referenceOf(row, keys[Number(row.place) - 1]?.achId ?? ''));
  return new Map(references.map((each) => [nameOf(each), each]));
}

/** Every change takes this, so that a key which was found free stays free. */
export const lockReferences = (tx: Transaction): void => tx.lock('cross references');

export function saveReferences(tx: Transaction, vault: Vault, all: readonly Reference[]): void {
  if (all.length === 0) return;
  const rows = all.map(({ id, companyId, achId, memberNumber, residualAccount, splits }) => ({
    ...{ id, companyId, member: memberNumber, splits: z.encode(storedSplits, splits) },
    ...{ residualMember: residualAccount.member, residualSuffix: residualAccount.suffix },
    sealedAchId: vault.seal(tx.creditUnionId, achId),
    achIdDigest: digestOf(vault, tx.creditUnionId, achId),
  }));
  tx.send(sql`delete from cross_references where id = any (${all.map(({ id }) => id)}::uuid[])`);
  tx.send(insertInto('cross_references', rows));
}

function forTheTrail(reference: Reference | undefined): object | undefined {
  if (!reference) return undefined;
  const { id, companyName, achId, ...shown } = z.encode(ach.crossReference, viewOf(reference));
  return { ...shown, achId: `****${achId.slice(4).slice(-4)}` };
}

export function auditReference(
  tx: Transaction,
  context: Context,
  { id, memberNumber: member }: Reference,
  { before, after }: { before?: Reference; after?: Reference },
): void {
  const record = { record: 'ach_cross_reference', recordId: id, member };
  audit(tx, context, { ...record, before: forTheTrail(before), after: forTheTrail(after) });
}
