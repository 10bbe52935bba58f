/** The last day on which each channel reached a member. */
import { deposits, type Channel, type members, type PlainDate } from '@estes/contracts';
import { onMany, rowsOf, sql, type Reaction, type Sql, type Transaction } from '@estes/infra';
import { z } from 'zod';

interface Activity {
  readonly member: number;
  readonly kind: members.ActivityKind;
  readonly lastOn: PlainDate;
}

/** Most postings are not a member's first of the day, and those write nothing. */
function record(tx: Transaction, activities: Sql): void {
  tx.send(sql`
    insert into activity (member, kind, last_on)
    select member, kind, max(last_on) from ${activities} as seen
    where not exists (select from activity a
      where (a.member, a.kind) = (seen.member, seen.kind) and a.last_on >= seen.last_on offset 0)
    group by member, kind order by member, kind
    on conflict (credit_union_id, member, kind)
      do update set last_on = greatest(activity.last_on, excluded.last_on)`);
}

export function recordActivity(tx: Transaction, activities: readonly Activity[]): void {
  record(tx, rowsOf('activity', activities));
}

export async function readActivity(
  tx: Transaction,
  member: number,
): Promise<members.Member['lastActivity']> {
  const rows = await tx.query<Activity>(sql`select * from activity where member = ${member}`);
  return Object.fromEntries(rows.map(({ kind, lastOn }) => [kind, lastOn]));
}

const POSTED_BY: Partial<Record<Channel, members.ActivityKind>> = { card: 'card', ach: 'ach' };

/** Every entry passes through here, so no more of it is decoded than is needed. */
const entryBooked = {
  ...deposits.entryBooked,
  data: z.object({
    channel: deposits.entry.shape.channel,
    businessDate: z.string(),
    legs: z.array(z.object({ accountId: z.string().optional() })),
  }),
};

export const notePostings: Reaction<unknown> = onMany(entryBooked, (tx, events) => {
  const distinct = new Map<string, { id: string; kind: members.ActivityKind; last_on: string }>();
  for (const { channel, businessDate: on, legs } of events.map(({ data }) => data)) {
    const kind = POSTED_BY[channel];
    for (const { accountId: id } of legs) {
      if (kind && id) distinct.set(id + kind + on, { id, kind, last_on: on });
    }
  }
  if (distinct.size === 0) return;
  const postings = [...distinct.values()];
  const seen = sql`(
    select member, kind, last_on
    from json_to_recordset(${JSON.stringify(postings)}) as posted (id uuid, kind text, last_on date)
    cross join lateral (select member from accounts where id = posted.id offset 0) account)`;
  record(tx, seen);
});
