import { MAX_MEMBER_NUMBER, Refusal, type MemberNumber } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { readCounters, writeCounter } from '../numbers/numbering.ts';
import type { MembersTransaction } from '../platform.ts';

export async function readTaken(
  tx: Transaction,
  numbers: readonly MemberNumber[],
): Promise<Set<MemberNumber>> {
  const rows = await tx.query<{ number: number }>(sql`
    select number from unnest(${numbers}::integer[]) as number
    where exists (select from member_numbers where member = number offset 0)`);
  return new Set(rows.map(({ number }) => number));
}

/** Takes the first free numbers from one on. */
async function takeFrom(tx: Transaction, first: number, count: number): Promise<MemberNumber[]> {
  const rows = await tx.query<{ member: number }>(sql`
    with recursive tried (number) as (
      select ${first}::integer union all select number + 1 from tried where number < ${MAX_MEMBER_NUMBER})
    insert into member_numbers (member)
    select number from tried
    where not exists (select from member_numbers where member = number offset 0) limit ${count}
    returning member`);
  if (rows.length === count) return rows.map(({ member }) => member).sort((a, b) => a - b);
  const detail =
    'There are no member numbers left. Set the counter lower, and send the file again.';
  throw new Refusal('invalid_request', detail);
}

export interface Applicant {
  readonly branch: number;
  readonly kept: MemberNumber | undefined;
}

/** A number for each, in order. `taken` are kept numbers that somebody has been given meanwhile. */
export async function takeNumbers(
  tx: MembersTransaction,
  applicants: readonly Applicant[],
  taken: ReadonlySet<MemberNumber>,
): Promise<MemberNumber[]> {
  const numbers = applicants.map(({ kept = 0 }) => (taken.has(kept) ? 0 : kept));
  tx.insert(
    'member_numbers',
    numbers.flatMap((member) => (member ? [{ member }] : [])),
  );

  const waiting = new Map<number, number[]>();
  for (const [at, { branch, kept }] of applicants.entries()) {
    if (!waiting.has(branch) && kept === undefined) waiting.set(branch, []);
    if (kept === undefined) waiting.get(branch)?.push(at);
    // Higher numbers have been loaded already, so no later row wants one of those.
    else if (taken.has(kept)) numbers.splice(at, 1, ...(await takeFrom(tx, kept, 1)));
  }
  for (const [branch, places] of waiting) {
    const counters = await readCounters(tx);
    const [main = { branch, next: 1 }] = counters;
    const counter = counters.find((each) => each.branch === branch) ?? main;
    const given = await takeFrom(tx, counter.next, places.length);
    places.forEach((at, order) => (numbers[at] = given[order] ?? 0));
    writeCounter(tx, { ...counter, next: Math.min(Math.max(...given) + 1, MAX_MEMBER_NUMBER) });
  }
  return numbers;
}
