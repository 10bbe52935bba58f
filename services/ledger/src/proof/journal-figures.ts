import { ledger, type Cents, type deposits, type PlainDate } from '@estes/contracts';
import { sql, type Sql, type Transaction } from '@estes/infra';
import { readChart } from '../chart/chart.ts';
import type { LedgerTransaction } from '../platform.ts';

export interface WrongTotal {
  readonly ledgerAccount: string;
  readonly businessDate: PlainDate;
  readonly stated: { debits: Cents; credits: Cents };
  readonly computed: { debits: Cents; credits: Cents };
}

/** The ledger's side of the proof, at a position of `deposits` that it may well have passed. */
export interface Figures {
  readonly chart: readonly ledger.Account[];
  /** Summed from the journal, with debit balances positive. */
  readonly balances: ReadonlyMap<string, Cents>;
  readonly entries: number;
  readonly digest: string;
  /** The journal's latest position, whatever the position asked for. */
  readonly latest: number;
  readonly wrongTotals: readonly WrongTotal[];
}

export type JournalMark = deposits.EntryMark & { readonly position: number };

/** As `deposits.stateBooks` defines it. */
const FINGERPRINT = sql`('x' || left(md5(concat_ws(' ',
  id, business_date, leg_accounts, leg_amounts)), 15))::bit(60)::bigint`;

const inGroups = (prefixes: readonly string[], position: number): Sql => sql`
  source = 'deposits' and position <= ${position}
  and left(md5(id::text), ${prefixes[0]?.length ?? 0}) = any (${prefixes})`;

/** One pass over the legs gives each balance at the position, and each total that is wrong. */
async function sumLegs(
  tx: Transaction,
  position: number,
  ofLoans: number,
): Promise<Pick<Figures, 'balances' | 'wrongTotals'>> {
  type Row = Pick<WrongTotal, 'ledgerAccount'> & { businessDate: PlainDate | null } & Record<
      'balance' | 'debits' | 'credits' | 'statedDebits' | 'statedCredits',
      Cents
    >;
  const rows = await tx.query<Row>(sql`
    with days as materialized (
      select account as ledger_account, business_date,
        coalesce(sum(amount) filter (where counts), 0)::bigint as balance,
        sum(greatest(amount, 0))::bigint as debits, sum(greatest(-amount, 0))::bigint as credits,
        sum(debits)::bigint as stated_debits, sum(credits)::bigint as stated_credits
      from (
        select business_date, unnest(leg_accounts) as account, unnest(leg_amounts) as amount,
          position <= case source when 'deposits' then ${position}::bigint else ${ofLoans} end as counts,
          0::bigint as debits, 0::bigint as credits from journal
        union all select business_date, account, 0, false, debits, credits from daily_totals
      ) figures group by 1, 2)
    (select * from days where (debits, credits) <> (stated_debits, stated_credits)
      order by business_date, ledger_account limit ${ledger.MAX_DIFFERENCES_OF_A_KIND})
    union all
    select ledger_account, null, sum(balance)::bigint, 0, 0, 0, 0 from days group by 1`);

  const balances = new Map<string, Cents>();
  const wrongTotals: WrongTotal[] = [];
  for (const { ledgerAccount, businessDate, debits, credits, ...row } of rows) {
    const stated = { debits: row.statedDebits, credits: row.statedCredits };
    if (businessDate === null) balances.set(ledgerAccount, row.balance);
    else wrongTotals.push({ ledgerAccount, businessDate, stated, computed: { debits, credits } });
  }
  return { balances, wrongTotals };
}

export async function readFigures(
  tx: LedgerTransaction,
  position: number,
  ofLoans: number,
): Promise<Figures> {
  const counts = sql`filter (where position <= ${position})`;
  const [sums, whole] = await Promise.all([
    sumLegs(tx, position, ofLoans),
    tx.first<{ entries: bigint; digest: string | null; latest: bigint | null }>(sql`
      select count(*) ${counts} as entries, (sum(${FINGERPRINT}) ${counts})::text as digest,
        max(position) as latest
      from journal where source = 'deposits'`),
  ]);
  return {
    ...sums,
    chart: await readChart(tx),
    entries: Number(whole?.entries),
    digest: whole?.digest ?? '0',
    latest: Number(whole?.latest ?? 0),
  };
}

export function digestJournal(
  tx: Transaction,
  { prefixes, length, position }: { prefixes: string[]; length: number; position: number },
): Promise<deposits.EntryGroup[]> {
  return tx.query(sql`
    select left(md5(id::text), ${length}) as prefix, count(*)::integer as entries,
      sum(${FINGERPRINT})::text as digest
    from journal where ${inGroups(prefixes, position)} group by 1`);
}

export async function markJournal(
  tx: Transaction,
  { prefixes, position }: { prefixes: string[]; position: number },
): Promise<JournalMark[]> {
  const rows = await tx.query<deposits.EntryMark & { position: bigint }>(sql`
    select id, position, business_date, ${FINGERPRINT}::text as fingerprint,
      (select coalesce(sum(leg), 0)::bigint from unnest(leg_amounts) leg where leg > 0) as amount
    from journal where ${inGroups(prefixes, position)} order by position`);
  return rows.map((row) => ({ ...row, position: Number(row.position) }));
}
