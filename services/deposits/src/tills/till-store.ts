import type { Cents, deposits, Output, PlainDate } from '@estes/contracts';
import { insertInto, sql, type Sql, type Transaction } from '@estes/infra';
import { cashIn, ledgerAccountOf, placeOf, type Till } from './till.ts';

const FIGURES = sql`opening, received, paid, reversed, moved_in, moved_out, over_or_short, balanced`;

/** Each till's latest day, `through` a date if one is given. All tills, unless some are named. */
export function readTills(
  tx: Transaction,
  { named, through }: { named?: readonly string[]; through?: PlainDate } = {},
): Promise<Till[]> {
  const wanted = named ? sql`unnest(${named}::text[]) as wanted (till)` : sql`tills wanted`;
  return tx.query(sql`
    select latest.* from ${wanted}, lateral (
      select till, business_date, ${FIGURES} from till_days
      where till = wanted.till and business_date <= ${through ?? 'infinity'}
      order by business_date desc limit 1) latest
    order by latest.till`);
}

export function writeTills(tx: Transaction, tills: readonly Till[]): void {
  if (tills.length === 0) return;
  const names = [...new Set(tills.map(({ till }) => till))].map((till) => ({ till }));
  tx.send(sql`${insertInto('tills', names)} on conflict do nothing`);
  tx.send(sql`${insertInto('till_days', tills)} on conflict (till, credit_union_id, business_date)
    do update set (${FIGURES}) = (select ${FIGURES} from (select excluded.*) as changed)`);
}

type BranchCash = Output<typeof deposits.stateBooks>['cash'];

/** For the proof. A till counts after-hours cash at once, and the ledger only when it is booked. */
export async function readBookedCash(tx: Transaction): Promise<BranchCash> {
  const [tills, unbooked] = await Promise.all([
    readTills(tx),
    tx.query<{ till: string; amount: Cents }>(sql`
      select till, sum(amount)::bigint as amount
      from entries, unnest(leg_tills, leg_amounts) as leg (till, amount)
      where id = any (array(select entry_id from journal)) and till is not null group by till`),
  ]);
  const waiting = new Map(unbooked.map(({ till, amount }) => [till, amount]));
  const sums = new Map<string, BranchCash[number]>();
  for (const each of tills) {
    const [{ branch }, ledgerAccount] = [placeOf(each.till), ledgerAccountOf(each.till)];
    const key = `${branch} ${ledgerAccount}`;
    const booked = cashIn(each) - (waiting.get(each.till) ?? 0n);
    sums.set(key, { branch, ledgerAccount, balance: (sums.get(key)?.balance ?? 0n) + booked });
  }
  return [...sums.values()];
}

export function writeCashMove(tx: Transaction, { from, to, ...move }: deposits.CashMove): void {
  tx.send(sql`${insertInto('cash_moves', [{ ...move, source: from, destination: to }])}
    on conflict (credit_union_id, id) do update set (status, awaiting, settled_by, business_date) =
      (excluded.status, excluded.awaiting, excluded.settled_by, excluded.business_date)`);
}

/** The latest first. */
export function readCashMoves(
  tx: Transaction,
  where: Sql,
  limit: number,
): Promise<deposits.CashMove[]> {
  return tx.query(sql`
    select id, status, source as "from", destination as "to", amount, note, awaiting, requested_by,
      requested_at, settled_by, business_date
    from cash_moves where ${where} order by id desc limit ${limit}`);
}

export function readBalancings(tx: Transaction, date: PlainDate): Promise<deposits.Balancing[]> {
  return tx.query(sql`
    select id, till, business_date, at, counted_by, approver, count, expected, counted,
      over_or_short, code, transaction_id
    from balancings where business_date = ${date} order by id`);
}
