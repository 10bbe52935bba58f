import { createHash } from 'node:crypto';
import { sql, type Transaction } from '@estes/infra';

const POSITION_DIGITS = 8;
const stemOf = (id: string): string => id.toLowerCase().slice(0, -POSITION_DIGITS);

/**
 * Its file's id, ending in its position. So an item is found by its transaction with no index, and
 * a file's entries lie together in every index that has them.
 */
export function itemIdOf(fileId: string, position: number): string {
  return stemOf(fileId) + position.toString(16).padStart(POSITION_DIGITS, '0');
}

/** The range of ids that an item's file is in, and its position there. */
export function placeOf(itemId: string): { least: string; greatest: string; position: number } {
  const position = parseInt(itemId.slice(-POSITION_DIGITS), 16);
  return { least: itemIdOf(itemId, 0), greatest: itemIdOf(itemId, 0xffffffff), position };
}

/** The same for the same parts, so that work which is done again finds what it did before. */
export function derivedId(...parts: (string | number)[]): string {
  const hex = createHash('sha256').update(JSON.stringify(parts)).digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}

/** Counts from 1 for each credit union, with no gaps. */
export async function nextNumber(
  tx: Transaction,
  name: 'run' | 'report' | 'return set',
): Promise<number> {
  const counter = await tx.first<{ last: number }>(sql`
    insert into counters (name, last) values (${name}, 1)
    on conflict (credit_union_id, name) do update set last = counters.last + 1 returning last`);
  return counter?.last ?? 1;
}
