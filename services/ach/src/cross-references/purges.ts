import { deposits, formatAccountNumber } from '@estes/contracts';
import { onMany, sql, type Consumer } from '@estes/infra';
import { lockReferences } from './reference-store.ts';

/** A purged suffix may be given to a new account, which must not get the old one's entries. */
export const purges: Consumer<unknown> = {
  name: 'purges',
  reactions: [
    onMany(deposits.accountStatusChanged, (tx, events) => {
      for (const { data } of events) {
        if (data.status !== 'purged') continue;
        const { member, suffix } = data.accountNumber;
        const its = sql`${JSON.stringify({ accountNumber: formatAccountNumber(data.accountNumber) })}::jsonb`;
        lockReferences(tx);
        tx.send(sql`
          delete from cross_references
          where residual_member = ${member} and residual_suffix = ${suffix}`);
        // A split that has a change keeps its other half, and this half takes nothing.
        tx.send(sql`
          update cross_references set splits = (
            select coalesce(jsonb_agg(case
                when split @> ${its} then jsonb_set(split, '{amount}', '"0.00"')
                when split -> 'change' @> ${its} then jsonb_set(split, '{change,amount}', '"0.00"')
                else split end order by place), '[]')
            from jsonb_array_elements(splits) with ordinality as listed (split, place)
            where not (split @> ${its} and coalesce(split -> 'change', split) @> ${its}))
          where splits @> jsonb_build_array(${its})
            or splits @> jsonb_build_array(jsonb_build_object('change', ${its}))`);
      }
    }),
  ],
};
