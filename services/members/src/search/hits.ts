import type { MemberNumber, members } from '@estes/contracts';
import { sql, type Sql } from '@estes/infra';

/** A party on a membership. Of its roles there, the primary one is shown, or else an open one. */
export interface Hit {
  readonly member: MemberNumber;
  readonly partyId: string;
  readonly role: members.NameRole;
  readonly status: members.MembershipStatus;
}

export interface Asked {
  readonly scope: members.SearchScope;
  readonly cursor?: string | undefined;
  readonly limit: number;
}

export interface Hits {
  readonly items: Hit[];
  readonly nextCursor: string | null;
}

export const BEST_ROLE_FIRST = sql`role <> 'primary', status <> 'open', id`;

/** Sorts before every id. */
export const NO_ID = '00000000-0000-0000-0000-000000000000';

export const roleOf = (scope: members.SearchScope): members.NameRole | undefined =>
  scope === 'primary' || scope === 'joint' || scope === 'co_maker' ? scope : undefined;

/** A condition on a row of `names`. */
export function inScope(scope: members.SearchScope, evenClosed = sql`false`): Sql {
  const role = roleOf(scope);
  const status = scope === 'include_closed' ? sql`true` : sql`(status = 'open' or ${evenClosed})`;
  return role ? sql`${status} and role = ${role}` : status;
}
