import type { AccountNumber, Cents, clearing, PlainDate } from '@estes/contracts';
import { insertInto, sql, type Transaction } from '@estes/infra';

/** Where an X9 check lies in its stored copy. */
export interface CheckPlace {
  readonly bundleDate: PlainDate;
  readonly startByte: number;
  readonly endByte: number;
}

export interface Payment extends AccountNumber {
  readonly draftNumber: number | bigint;
  readonly amount: Cents;
}

type Nullable<T> = { readonly [Key in keyof T]: T[Key] | null };

export interface StoredDraft extends clearing.Draft, Nullable<CheckPlace> {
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

export function keepDrafts(tx: Transaction, drafts: readonly StoredDraft[]): void {
  tx.send(sql`${insertInto('drafts', drafts)} on conflict do nothing`);
}

/**
 * Drafts with the accounts and numbers of these that have been paid, or are waiting to be. Of the
 * file that is being balanced, only the items before a place count.
 */
export function readPayments(
  tx: Transaction,
  items: readonly Pick<clearing.BalancedItem, 'accountNumber' | 'draftNumber'>[],
  { fileId, before }: { fileId?: string; before?: number } = {},
): Promise<Payment[]> {
  const numbered = items.filter((item) => item.accountNumber && item.draftNumber !== undefined);
  const members = numbered.map(({ accountNumber }) => accountNumber?.member);
  const numbers = numbered.map(({ draftNumber }) => draftNumber);
  return tx.query(sql`
    select found.* from unnest(${members}::integer[], ${numbers}::bigint[]) wanted (member, number)
    cross join lateral (
      select member, suffix, draft_number, amount from items join files on files.id = file_id
      where member = wanted.member and draft_number = wanted.number and case
        when file_id = ${fileId} then position < ${before} and reason is null
        when outcome = 'waiting' then itemized and not withdrawn and reason is null
        else outcome = 'posted' end
      offset 0) found`);
}
