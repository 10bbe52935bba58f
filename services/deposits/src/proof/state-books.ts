import { ledger, type Cents, type deposits, type Output } from '@estes/contracts';
import { outboxHead, sql, type Transaction } from '@estes/infra';
import { readDay } from '../day/day-store.ts';
import { readBookedCash } from '../tills/till-store.ts';
import { BOOKED } from './booked-entries.ts';

type Books = Output<typeof deposits.stateBooks>;
type Mismatch = Books['mismatches'][number];

/** Checks each account's balances against its postings, and those against the entries' legs. */
async function findMismatches(tx: Transaction): Promise<Mismatch[]> {
  type Row = Omit<Mismatch, 'accountNumber'> & Mismatch['accountNumber'];
  // Summed in one pass rather than joined, so that no plan can read a table once for each account.
  const rows = await tx.query<Row>(sql`
    with sums as (
      select max(member) as member, max(suffix) as suffix, sum(booked) as booked,
        sum(pending) as pending, sum(posted) as posted, sum(waiting) as waiting,
        sum(entered) as entered
      from (
        select id, member, suffix, booked, pending,
          0::bigint as posted, 0::bigint as waiting, 0::bigint as entered from accounts
        union all select account_id, null, null, 0, 0, amount, 0, 0 from postings
        union all select account_id, null, null, 0, 0, 0, amount, 0 from journal
        union all select unnest(leg_account_ids), null, null, 0, 0, 0, 0, -unnest(leg_amounts)
          from entries
      ) figures where id is not null group by id)
    select member, suffix, figure, stated::bigint, computed::bigint from sums, lateral (values
      ('balance', booked, posted),
      ('pending', pending, waiting),
      ('postings', posted + waiting, entered)) as _ (figure, stated, computed)
    where stated <> computed and member is not null
    order by member, suffix, figure limit ${ledger.MAX_DIFFERENCES_OF_A_KIND}`);
  return rows.map(({ member, suffix, ...row }) => ({ accountNumber: { member, suffix }, ...row }));
}

export async function stateBooks(tx: Transaction): Promise<Books> {
  const [position, day, controls, mismatches, booked, unbooked, cash, paidOut] = await Promise.all([
    outboxHead(tx),
    readDay(tx),
    tx.query<Books['controls'][number]>(sql`
      select control_account as ledger_account, coalesce(sum(booked), 0)::bigint as balance
      from products left join accounts on product = code group by 1 order by 1`),
    findMismatches(tx),
    tx.first<{ entries: bigint; digest: string | null }>(sql`
      select count(*) as entries, sum(fingerprint)::text as digest from ${BOOKED}`),
    tx.first<{ entries: bigint; net: Cents | null }>(sql`
      select count(distinct sequence) as entries, sum(amount)::bigint as net from journal`),
    readBookedCash(tx),
    tx.first<{ amount: Cents | null }>(sql`
      select sum(leg_amounts[1])::bigint as amount from entries e
      where purpose = 'loan_payout' and not exists (select from journal where entry_id = e.id)`),
  ]);
  return {
    ...{ position, businessDate: day.date, controls, cash, mismatches },
    bookedEntries: Number(booked?.entries),
    digest: booked?.digest ?? '0',
    loanPayouts: paidOut?.amount ?? 0n,
    unbooked: { entries: Number(unbooked?.entries), net: unbooked?.net ?? 0n },
  };
}
