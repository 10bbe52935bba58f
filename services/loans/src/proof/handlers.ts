import { ledger, loans, runtimeOf, type Cents, type Output } from '@estes/contracts';
import {
  handle,
  outboxHead,
  sql,
  type Handler,
  type Platform,
  type Transaction,
} from '@estes/infra';
import { catchUp } from '../desk/follow-deposits.ts';

type Books = Output<typeof loans.stateBooks>;

async function stateBooks(tx: Transaction, depositsPosition: number): Promise<Books> {
  const [position, controls, mismatches, sums] = await Promise.all([
    outboxHead(tx),
    tx.query<Books['controls'][number]>(sql`
      select control_account as ledger_account, sum(principal)::bigint as balance from loans group by 1
      union all select ${loans.ACCRUED_INTEREST}, sum(accrued)::bigint from loans having count(*) > 0`),
    // The sum is searched, and the state is what every rule reads, so both must agree.
    tx.query<{ member: number; suffix: number; stated: Cents; computed: Cents }>(sql`
      select member, suffix, stated, coalesce(posted, 0)::bigint as computed
      from loans left join (
        select loan_id, sum(principal) as posted from postings group by 1) p on loan_id = id,
        lateral (select principal union select ((state ->> 'principal')::numeric * 100)::bigint) _ (stated)
      where stated <> coalesce(posted, 0) order by 1, 2 limit ${ledger.MAX_DIFFERENCES_OF_A_KIND}`),
    tx.first<Pick<Books, 'receivedLater' | 'payouts'>>(sql`
      select coalesce(-sum(escrow + excess), 0)::bigint as payouts,
        coalesce(sum(cleared) filter (where deposits_position > ${depositsPosition}), 0)::bigint as received_later
      from postings`),
  ]);
  return {
    ...{ position, controls, receivedLater: 0n, payouts: 0n, ...sums },
    mismatches: mismatches.map(({ member, suffix, ...row }) => ({
      accountNumber: { member, suffix },
      ...row,
    })),
  };
}

export function proofHandlers({ db, call }: Platform): Handler[] {
  return [
    handle(loans.stateBooks, async ({ depositsPosition: position }, context) => {
      await call(runtimeOf.loans.catchUp, { source: 'deposits', position }, context);
      return db.read(context, (tx) => stateBooks(tx, position), 'snapshot');
    }),

    handle(loans.sumConverted, async (_, context) => {
      await catchUp(call, context);
      const sum = (tx: Transaction) =>
        tx.query<Output<typeof loans.sumConverted>[number]>(sql`
          select ledger_account, sum(leg.amount)::bigint as amount
          from postings p join loans l on l.id = loan_id, lateral (values
            (control_account, p.principal), (${loans.ACCRUED_INTEREST}, p.accrued)) leg (ledger_account, amount)
          where kind = 'conversion' group by 1`);
      return db.read(context, sum, 'snapshot');
    }),
  ];
}
