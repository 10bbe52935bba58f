import type { AccountNumber, Cents, clearing, PlainDate } from '@estes/contracts';
import { insertInto, sql, type Transaction } from '@estes/infra';

/** Where an X9 check lies in its stored copy. */
export interface CheckPlace {
  readonly bundleDate: PlainDate;
  readonly startByte: number;
  readonly endByte: number;
}

type Nullable<T> = { readonly [Key in keyof T]: T[Key] | null };

export interface StoredDraft extends clearing.Draft, Nullable<AccountNumber & CheckPlace> {
  readonly fileId: string;
  readonly position: number;
  readonly amount: Cents;
}

export async function readDrafts(
  tx: Transaction,
  { fileId, positions }: { fileId: string; positions: readonly number[] },
): Promise<Map<number, StoredDraft>> {
  const rows = await tx.query<Omit<StoredDraft, 'draftNumber'> & { draftNumber: bigint | null }>(
    sql`select * from drafts where file_id = ${fileId} and position = any (${positions}::integer[])`,
  );
  return new Map(
    rows.map((row) => {
      const draftNumber = row.draftNumber === null ? null : Number(row.draftNumber);
      return [row.position, { ...row, draftNumber }];
    }),
  );
}

/** A file that is balanced again may find other accounts. */
export function keepDrafts(tx: Transaction, drafts: readonly StoredDraft[]): void {
  tx.send(sql`
    ${insertInto('drafts', drafts)} on conflict (file_id, position, credit_union_id)
    do update set member = excluded.member, suffix = excluded.suffix`);
}
