import {
  bureau,
  formatMemberNumber,
  MAX_MEMBER_NUMBER,
  Refusal,
  type MemberNumber,
} from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import type { MembersTransaction } from '../platform.ts';
import { faultsOf, refuseFaults } from '../records.ts';
import { readSettings } from '../settings/settings.ts';

export interface Counter {
  readonly branch: number;
  readonly next: number;
}

/** Branches with no counter of their own share the main branch's. */
const MAIN: Counter = { branch: bureau.MAIN_BRANCH, next: 1001 };

export async function readCounters(tx: MembersTransaction): Promise<Counter[]> {
  const omit = { creditUnionId: true } as const;
  const counters = await tx.models.counter.findMany({ omit, orderBy: { branch: 'asc' } });
  return counters[0]?.branch === MAIN.branch ? counters : [MAIN, ...counters];
}

export function writeCounter(tx: Transaction, { branch, next }: Counter): void {
  tx.send(sql`
    insert into counters (branch, next) values (${branch}, ${next})
    on conflict (credit_union_id, branch) do update set next = excluded.next`);
}

export async function isFree(tx: Transaction, member: MemberNumber): Promise<boolean> {
  return !(await tx.first(sql`select from member_numbers where member = ${member}`));
}

/** A counter passes over numbers that staff, an import or another branch have taken. */
async function countOff(tx: MembersTransaction, branch: number): Promise<MemberNumber> {
  const counters = await readCounters(tx);
  const counter = counters.find((each) => each.branch === branch) ?? counters[0] ?? MAIN;
  const found = await tx.first<{ free: number }>(sql`
    with recursive tried (number) as (
      select ${counter.next}::integer
      union all select number + 1 from tried
      where exists (select from member_numbers where member = number offset 0))
    select max(number) as free from tried`);
  if (!found || found.free > MAX_MEMBER_NUMBER) {
    const detail = `Branch ${counter.branch} has no numbers left. Set its counter lower.`;
    throw new Refusal('member_number_taken', detail);
  }
  writeCounter(tx, { ...counter, next: Math.min(found.free + 1, MAX_MEMBER_NUMBER) });
  return found.free;
}

/** Takes the branch's next number or, where staff give the numbers, the one that they chose. */
export async function takeNumber(
  tx: MembersTransaction,
  { branch, chosen }: { branch: number; chosen: MemberNumber | undefined },
): Promise<MemberNumber> {
  if (chosen && !(await isFree(tx, chosen))) {
    const detail = `${formatMemberNumber(chosen)} has been given out, and is never given again.`;
    throw new Refusal('member_number_taken', detail);
  }
  const { automaticNumbering: automatic } = await readSettings(tx);
  refuseFaults(
    faultsOf([
      [automatic && !!chosen, 'memberNumber', 'cannot be chosen while automaticNumbering is on'],
      [!automatic && !chosen, 'memberNumber', 'is required while automaticNumbering is off'],
    ]),
  );
  const member = chosen ?? (await countOff(tx, branch));
  tx.insert('member_numbers', [{ member }]);
  return member;
}
