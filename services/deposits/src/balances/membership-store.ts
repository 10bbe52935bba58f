import type { MemberNumber } from '@estes/contracts';
import { sql, type Transaction, type Versioned } from '@estes/infra';
import type { Membership } from '../accounts/account.ts';
import { parseMembership } from './membership-copy.ts';

export interface Version {
  readonly member: MemberNumber;
  readonly version: number;
}

export function readVersions(
  tx: Transaction,
  members: readonly MemberNumber[],
): Promise<Version[]> {
  return tx.query(sql`
    select member, version::float8 from memberships where member = any (${members})`);
}

/** With those that cover them, and always in number order, so that two cannot deadlock. */
export function lockMemberships(
  tx: Transaction,
  members: readonly MemberNumber[],
): Promise<Version[]> {
  return tx.query(sql`
    select locked.* from unnest(array(
      select unnest(${members}::integer[])
      union select unnest(linked) from memberships where member = any (${members}) order by 1
    )) as wanted, lateral (
      select member, version::float8 from memberships where member = wanted for no key update
    ) locked`);
}

/** One statement, so that each version belongs with its accounts even when nothing is locked. */
export async function loadMemberships(
  tx: Transaction,
  members: readonly MemberNumber[],
): Promise<Membership[]> {
  if (members.length === 0) return [];
  const rows = await tx.query<Version & Versioned>(sql`
    select m.member, m.version::float8, json_build_object(
      'terms', m.terms, 'choices', m.choices, 'lending', m.lending, 'accounts', coalesce((
        select json_agg(json_build_object(
          'id', a.id, 'member', a.member, 'suffix', a.suffix, 'product', a.product,
          'kind', p.kind, 'plan', p.plan, 'controlAccount', p.control_account,
          'status', a.status, 'openedOn', a.opened_on, 'closedOn', a.closed_on,
          'booked', a.booked::text, 'pending', a.pending::text, 'lastPosting', a.last_posting,
          'terms', a.terms, 'activity', a.activity,
          'holds', coalesce((
            select json_agg(json_build_object(
              'id', h.id, 'kind', h.kind, 'amount', h.amount::text, 'description', h.description,
              'placedAt', h.placed_at, 'placedOn', h.placed_on,
              'expiresAt', h.expires_at) order by h.placed_at)
            from holds h where h.account_id = a.id and h.ended_at is null), '[]'),
          'stops', coalesce((
            select json_agg(s.particulars order by s.id)
            from stops s where s.account_id = a.id and s.ended_on is null), '[]')
          ) order by a.suffix)
        from accounts a join products p on p.code = a.product
        where a.member = m.member and a.status <> 'purged'), '[]'))::text as value
    from memberships m where m.member = any (${members})`);
  return rows.map((row) => parseMembership(row.member, row));
}
