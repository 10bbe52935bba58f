import { deposits, formatAccountNumber } from '@estes/contracts';
import { onMany, sql, type Consumer } from '@estes/infra';
import type { PrismaClient } from '../generated/client.ts';

/** A purged suffix may be given to a new account, which must not get the old one's checks or pay. */
export const purges: Consumer<PrismaClient> = {
  name: 'purges',
  reactions: [
    onMany(deposits.accountStatusChanged, (tx, events) => {
      for (const { data } of events) {
        if (data.status !== 'purged') continue;
        const { member, suffix } = data.accountNumber;
        const its = sql`member = ${member} and suffix = ${suffix}`;
        const split = JSON.stringify({ accountNumber: formatAccountNumber(data.accountNumber) });
        tx.send(sql`delete from micr_references where ${its}`);
        tx.send(sql`delete from payroll_deductions where ${its}`);
        tx.send(sql`
          update payroll_deductions set splits = (
            select coalesce(jsonb_agg(split order by place), '[]')
            from jsonb_array_elements(splits) with ordinality as listed (split, place)
            where not split @> ${split}::jsonb)
          where splits @> jsonb_build_array(${split}::jsonb)`);
      }
    }),
  ],
};
