import type { MemberNumber } from '@estes/contracts';
import { sql, type Transaction, type Versioned } from '@estes/infra';
import { availableIn, type Account, type Hold, type Membership } from '../accounts/account.ts';

export interface Version {
  readonly member: MemberNumber;
  readonly version: number;
}

type Written<T> = { [K in keyof T]: T[K] extends bigint | Date ? string : T[K] };
type WrittenHold = Omit<Written<Hold>, 'expiresAt'> & { expiresAt: string | null };
type WrittenAccount = Omit<Written<Account>, 'holds'> & {
  holds: WrittenHold[];
  available?: string;
};

/** Reads the JSON that `loadMemberships` builds, which is also what Redis holds. */
export function parseMembership(member: MemberNumber, { version, value }: Versioned): Membership {
  const accounts = (JSON.parse(value) as WrittenAccount[]).map(({ available, ...account }) => ({
    ...account,
    booked: BigInt(account.booked),
    pending: BigInt(account.pending),
    holds: account.holds.map((hold) => ({
      ...hold,
      amount: BigInt(hold.amount),
      placedAt: new Date(hold.placedAt),
      expiresAt: hold.expiresAt === null ? null : new Date(hold.expiresAt),
    })),
  }));
  return { member, version, accounts };
}

/** `available` is for stand-in, which knows none of the rules that make it. */
export function formatMembership({ version, accounts }: Membership, now: Date): Versioned {
  const written = accounts.map((account) => ({
    ...account,
    available: String(availableIn(account, now)),
    booked: String(account.booked),
    pending: String(account.pending),
    holds: account.holds.map((hold) => ({ ...hold, amount: String(hold.amount) })),
  }));
  return { version, value: JSON.stringify(written) };
}

const versionsOf = (members: readonly MemberNumber[]) => sql`
  select member, version::float8 from memberships where member = any (${members}) order by member`;

export function readVersions(
  tx: Transaction,
  members: readonly MemberNumber[],
): Promise<Version[]> {
  return tx.query(versionsOf(members));
}

/** Always in number order, so that two transactions cannot deadlock. */
export function lockMemberships(
  tx: Transaction,
  members: readonly MemberNumber[],
): Promise<Version[]> {
  return tx.query(sql`${versionsOf(members)} for no key update`);
}

/** One statement, so that each version belongs with its accounts even when nothing is locked. */
export async function loadMemberships(
  tx: Transaction,
  members: readonly MemberNumber[],
): Promise<Membership[]> {
  if (members.length === 0) return [];
  const rows = await tx.query<Version & Versioned>(sql`
    select m.member, m.version::float8, coalesce((
      select json_agg(json_build_object(
        'id', a.id, 'member', a.member, 'suffix', a.suffix, 'product', a.product, 'kind', p.kind,
        'controlAccount', p.control_account, 'openedOn', a.opened_on, 'booked', a.booked::text,
        'pending', a.pending::text, 'lastPosting', a.last_posting, 'holds', coalesce((
          select json_agg(json_build_object(
            'id', h.id, 'kind', h.kind, 'amount', h.amount::text, 'description', h.description,
            'placedAt', h.placed_at, 'expiresAt', h.expires_at) order by h.placed_at)
          from holds h where h.account_id = a.id and h.ended_at is null), '[]')
        ) order by a.suffix)
      from accounts a join products p on p.code = a.product where a.member = m.member
    ), '[]')::text as value
    from memberships m where m.member = any (${members})`);
  return rows.map((row) => parseMembership(row.member, row));
}
