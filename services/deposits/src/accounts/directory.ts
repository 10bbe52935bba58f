import { deposits } from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';

/** A file names members by the thousand, and needs none of what makes a membership slow to read. */
export function directoryHandler({ db }: Platform): Handler {
  return handle(deposits.lookUpMembers, ({ members }, context) =>
    db.read(context, (tx) =>
      tx.query<deposits.Listing>(sql`
        select found.* from unnest(${[...new Set(members)]}::integer[]) as wanted, lateral (
          select m.member, coalesce((m.terms ->> 'deceased')::boolean, false) as deceased,
            coalesce((
              select json_agg(json_build_object('suffix', a.suffix, 'kind', p.kind,
                'open', a.status = 'open', 'openedOn', a.opened_on) order by a.suffix)
              from accounts a join products p on p.code = a.product
              where a.member = m.member and a.status <> 'purged'), '[]') as accounts
          from memberships m where m.member = wanted offset 0) found`),
    ),
  );
}
