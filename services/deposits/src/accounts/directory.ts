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
              select json_agg(its order by suffix) from (
                select a.suffix, p.kind, a.status = 'open' as open, a.opened_on as "openedOn"
                from accounts a join products p on p.code = a.product
                where a.member = m.member and a.status <> 'purged'
                union all select suffix, 'loan', status <> 'closed', since
                from jsonb_to_recordset(m.lending -> 'loans')
                  as loan (suffix smallint, status text, since date)) its), '[]') as accounts
          from memberships m where m.member = wanted offset 0) found`),
    ),
  );
}
