import { deposits, type Cents, type Output } from '@estes/contracts';
import {
  handle,
  outboxHead,
  sql,
  type Handler,
  type Platform,
  type Transaction,
} from '@estes/infra';
import { readDay } from '../day/day-store.ts';

type Books = Output<typeof deposits.stateBooks>;

async function findMismatches(tx: Transaction): Promise<Books['mismatches']> {
  type Row = Omit<Books['mismatches'][number], 'accountNumber'> & {
    member: number;
    suffix: number;
  };
  const rows = await tx.query<Row>(sql`
    select member, suffix, figure, stated, computed from accounts a, lateral (values
      ('balance', booked, (select coalesce(sum(amount), 0)::bigint from postings where account_id = a.id)),
      ('pending', pending, (select coalesce(sum(amount), 0)::bigint from journal where account_id = a.id))
    ) as _ (figure, stated, computed)
    where stated <> computed order by member, suffix limit 100`);
  return rows.map(({ member, suffix, ...row }) => ({ accountNumber: { member, suffix }, ...row }));
}

/** Reads PostgreSQL alone: the proof must see what is stored, not what is cached. */
export function stateBooksHandler({ db }: Platform): Handler {
  async function state(tx: Transaction): Promise<Books> {
    const [position, day, controls, mismatches, counts] = await Promise.all([
      outboxHead(tx),
      readDay(tx),
      tx.query<Books['controls'][number]>(sql`
        select control_account as ledger_account, coalesce(sum(booked), 0)::bigint as balance
        from products left join accounts on product = code group by 1 order by 1`),
      findMismatches(tx),
      tx.first<{ entries: bigint; unbooked: bigint; net: Cents }>(sql`
        select (select count(*) from entries) as entries, count(distinct sequence) as unbooked,
          coalesce(sum(amount), 0)::bigint as net from journal`),
    ]);
    const { entries = 0n, unbooked = 0n, net = 0n } = counts ?? {};
    return {
      ...{ position, businessDate: day.date, controls, mismatches },
      bookedEntries: Number(entries - unbooked),
      unbooked: { entries: Number(unbooked), net },
    };
  }
  return handle(deposits.stateBooks, (_, context) => db.read(context, state, 'snapshot'));
}
