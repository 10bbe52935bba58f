import { Refusal, type AccountNumber, type deposits } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { readEntries } from '../entries/entry-store.ts';
import { readSlips } from './counter-store.ts';
import type { Reversal } from './counter.ts';
import type { Slip } from './slip.ts';

/** An entry with all that is kept beside it. */
export interface Recorded {
  readonly entry: deposits.Entry;
  /** Its legs in members' accounts. */
  readonly lines: readonly (deposits.Leg & { accountId: string; account: AccountNumber })[];
  readonly slip: Slip | undefined;
  /** The reversal that undid it, the one that it is, and the correction that it completed. */
  readonly undone: Reversal | undefined;
  readonly undoes: Reversal | undefined;
  readonly completes: Reversal | undefined;
}

/** In the order of `ids`, which must all exist. */
export async function readRecorded(tx: Transaction, ids: string[]): Promise<Recorded[]> {
  const [entries, slips] = await Promise.all([readEntries(tx, ids), readSlips(tx, ids)]);
  const accountIds = entries.flatMap(({ legs }) => legs.flatMap((leg) => leg.accountId ?? []));
  const originals = [...ids, ...entries.flatMap(({ reverses }) => reverses ?? [])];
  const [accounts, reversals] = await Promise.all([
    tx.query<AccountNumber & { id: string }>(sql`
      select id, member, suffix from accounts where id = any (${accountIds})`),
    tx.query<Reversal>(sql`
      select entry_id, reversal_id, replacement_id, reason from reversals
      where entry_id = any (${originals}) or replacement_id = any (${ids})`),
  ]);
  const numbers = new Map(accounts.map(({ id, ...number }) => [id, number]));
  const by = (field: keyof Reversal) => new Map(reversals.map((each) => [each[field], each]));
  const [undone, undoes, completes] = [by('entryId'), by('reversalId'), by('replacementId')];
  return entries.map((entry) => ({
    entry,
    lines: entry.legs.flatMap(({ accountId = '', ...leg }) => {
      const account = numbers.get(accountId);
      return account ? [{ ...leg, accountId, account }] : [];
    }),
    slip: slips.get(entry.id),
    undone: undone.get(entry.id),
    undoes: undoes.get(entry.id),
    completes: completes.get(entry.id),
  }));
}

export async function findRecorded(tx: Transaction, id: string): Promise<Recorded> {
  const known = await tx.first<{ id: string }>(sql`select id from entries where id = ${id}`);
  const [recorded] = known ? await readRecorded(tx, [known.id]) : [];
  if (recorded) return recorded;
  throw new Refusal('transaction_not_found', `There is no transaction ${id}.`);
}

/** Those of the entries that wait in the after-hours journal. */
export async function unbookedAmong(tx: Transaction, ids: string[]): Promise<Set<string>> {
  const rows = await tx.query<{ entryId: string }>(sql`
    select entry_id from journal where entry_id = any (${ids})`);
  return new Set(rows.map(({ entryId }) => entryId));
}

/** Its legs in shares, and then those in loans. */
export function linesWithLoans({
  entry,
  lines,
}: Recorded): (deposits.Leg & { account: AccountNumber })[] {
  const inLoans = entry.legs.flatMap(({ loan, ...leg }) =>
    loan ? { ...leg, account: { member: loan.member, suffix: loan.suffix } } : [],
  );
  return [...lines, ...inLoans];
}

export function membersOf(recorded: Recorded): number[] {
  const named = recorded.slip?.member ? [recorded.slip.member] : [];
  return [...new Set([...named, ...linesWithLoans(recorded).map(({ account }) => account.member)])];
}
