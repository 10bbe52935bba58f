/** What the past says about a few entries. Most chunks have none that need any of it. */
import {
  ach,
  addDays,
  members,
  type AccountNumber,
  type Context,
  type MemberNumber,
  type PlainDate,
} from '@estes/contracts';
import { sql, type Call, type Platform } from '@estes/infra';
import { isSameAccount } from '../cross-references/splits.ts';
import type { Directory } from './account-resolution.ts';
import type { Death } from './deaths.ts';
import type { Facts } from './placement.ts';
import type { Bounce } from './retries.ts';

function byMember<Row extends { member: MemberNumber }>(
  rows: readonly Row[],
): (member: MemberNumber) => Row[] {
  const grouped = new Map<MemberNumber, Row[]>();
  for (const row of rows) {
    if (!grouped.get(row.member)?.push(row)) grouped.set(row.member, [row]);
  }
  return (member) => grouped.get(member) ?? [];
}

const distinct = (wanted: readonly MemberNumber[]): MemberNumber[] => [...new Set(wanted)];

export type MemberDeath = Death & { readonly member: MemberNumber };

/** Those that agencies have reported, and those that staff have recorded on a membership. */
export async function readDeaths(
  { db, call }: Platform,
  {
    wanted,
    directory,
    reported,
  }: {
    wanted: readonly MemberNumber[];
    /** It says whom to ask `members` about. Without it, everyone is asked about. */
    directory: Directory | undefined;
    reported: readonly MemberDeath[];
  },
  context: Context,
): Promise<Facts['deathsOf']> {
  if (wanted.length === 0) return () => [];
  const deaths = await db.read(context, (tx) =>
    tx.query<MemberDeath>(sql`
      select found.* from unnest(${distinct(wanted)}::integer[]) as wanted, lateral (
        select member, name, died_on from deaths where member = wanted offset 0) found`),
  );
  for (const member of distinct(wanted)) {
    if (directory && !directory.get(member)?.deceased) continue;
    const { name, deathDate } = await call(members.getMember, { number: member }, context);
    if (deathDate) deaths.push({ member, name, diedOn: deathDate });
  }
  const of = byMember([...deaths, ...reported]);
  return ({ member }) => of(member);
}

export async function readOwners(
  call: Call,
  wanted: readonly MemberNumber[],
  context: Context,
): Promise<Facts['ownersOf']> {
  if (wanted.length === 0) return () => [];
  const found = await call(
    members.findOwners,
    { members: distinct(wanted), partyIds: [] },
    context,
  );
  const names = new Map(found.parties.map(({ partyId, name }) => [partyId, name]));
  const of = byMember(found.names);
  return (account) =>
    of(account.member)
      .filter(({ suffix }) => suffix === null || suffix === account.suffix)
      .flatMap(({ partyId }) => names.get(partyId) ?? []);
}

export async function readBounces(
  { db }: Platform,
  { wanted, today }: { wanted: readonly MemberNumber[]; today: PlainDate },
  context: Context,
): Promise<Facts['bouncesOf']> {
  if (wanted.length === 0) return () => [];
  const rows = await db.read(context, (tx) =>
    tx.query<Bounce & AccountNumber & { companyId: string; amount: bigint }>(sql`
      select found.* from unnest(${distinct(wanted)}::integer[]) as wanted, lateral (
        select member, suffix, company_id, amount, settlement_date, retry from outgoing_entries
        where member = wanted and settlement_date >= ${addDays(today, -366)}
          and code in ('R01', 'R09') and status <> 'requested' offset 0) found
      order by settlement_date, retry`),
  );
  const of = byMember(rows);
  return ({ batch, amountCents }, account) =>
    of(account.member).filter(
      (bounce) =>
        isSameAccount(bounce, account) &&
        bounce.amount === amountCents &&
        bounce.companyId === ach.companyKey(batch.companyId),
    );
}
