import { Refusal, type AccountNumber, type Cents, type compliance } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';

export type BlockRow = Omit<compliance.Block, 'accounts' | 'reportDueOn'>;

export interface BlockedAccount extends AccountNumber {
  readonly blockId: string;
  readonly balance: Cents;
}

export async function readBlockedParties(tx: Transaction, ids: string[]): Promise<Set<string>> {
  if (ids.length === 0) return new Set();
  const rows = await tx.query<{ partyId: string }>(sql`
    select party_id from blocks where party_id = any (${ids}) and released_on is null`);
  return new Set(rows.map(({ partyId }) => partyId));
}

export async function requireBlock(tx: Transaction, id: string): Promise<BlockRow> {
  const row = await tx.first<BlockRow>(sql`select * from blocks where id = ${id}`);
  if (row) return row;
  throw new Refusal('block_not_found', `There is no block ${id}.`);
}

export const readBlocks = (tx: Transaction, before: string, limit: number): Promise<BlockRow[]> =>
  tx.query(sql`select * from blocks where id < ${before} order by id desc limit ${limit}`);

export const readBlockedAccounts = (tx: Transaction, ids: string[]): Promise<BlockedAccount[]> =>
  tx.query(sql`
    select block_id, member, suffix, balance from blocked_accounts where block_id = any (${ids})
    order by member, suffix`);

/** A block's accounts, and whether it or another party's block still holds each. */
export function readWantedLocks(
  tx: Transaction,
  id: string,
): Promise<(AccountNumber & { blocked: boolean })[]> {
  return tx.query(sql`
    select member, suffix, exists (
      select from blocked_accounts other join blocks on blocks.id = other.block_id
      where (other.member, other.suffix) = (own.member, own.suffix) and released_on is null
    ) as blocked
    from blocked_accounts own where block_id = ${id}`);
}
