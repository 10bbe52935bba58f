import { addMonths, deposits, loans, Refusal, type Cents, type PlainDate } from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import type { LiveBalances } from '../balances/live-balances.ts';
import { readHistory, withEntry } from './history.ts';
import { startOfPriorYear, startOfQuarter, totalsOf, type Posted } from './totals.ts';

const RECENT_ENTRIES = 40;

const ofType = (digit: number): number[] =>
  Array.from({ length: 100 }, (_, at) => digit * 100 + at);
const ofMethods = (...methods: number[]): number[] => methods.flatMap((it) => [100 + it, 200 + it]);

const CODES: Record<deposits.HistoryKind, number[]> = {
  deposits: ofType(1),
  withdrawals: ofType(2),
  payments: [],
  issues: [],
  drafts: ofMethods(80),
  ach: ofMethods(88),
  eft: ofMethods(81, 82, 83, 87),
  payroll: ofMethods(5),
  remote_capture: ofMethods(44, 45),
  fees: deposits.CATALOGUE.map(({ code }) => code).filter(deposits.isFee),
};

/** One value, a range, or no condition. */
function rangeOf<T>(
  first: T | undefined,
  last: T | undefined,
  names: [string, string],
): [T, T] | undefined {
  if (first === undefined && last === undefined) return undefined;
  if (first !== undefined && first !== null && first <= (last ?? first))
    return [first, last ?? first];
  throw new Refusal('invalid_request', `${names[1]}: needs a \`${names[0]}\` that is no greater.`);
}

async function readPostings(
  tx: Transaction,
  accountId: string,
  { from, through }: { from: PlainDate; through: PlainDate },
): Promise<{ opening: Cents; postings: Posted[] }> {
  const [before, postings] = await Promise.all([
    tx.first<{ balance: Cents }>(sql`
      select balance from postings where account_id = ${accountId} and business_date < ${from}
      order by sequence desc limit 1`),
    tx.query<Posted>(sql`
      select e.id, line.business_date, e.code, e.purpose, line.amount, e.reverses, coalesce((
        select (taken ->> 'count')::integer
        from slips, jsonb_array_elements(particulars -> 'deposited') taken
        where entry_id = e.id and taken ->> 'accountId' = ${accountId}), 0) as checks
      from (
        select 0 as part, sequence, entry_id, business_date, amount from postings
        where account_id = ${accountId}
        union all select 1, sequence, entry_id, business_date, amount from journal
        where account_id = ${accountId}
      ) line, ${withEntry(accountId)}
      where line.business_date between ${from} and ${through} order by part, line.sequence`),
  ]);
  return { opening: before?.balance ?? 0n, postings };
}

export function historyHandlers({ db }: Platform, live: LiveBalances): Handler[] {
  return [
    handle(deposits.listTransactionCodes, () =>
      Promise.resolve({ items: [...deposits.CATALOGUE, ...loans.CATALOGUE], nextCursor: null }),
    ),

    handle(deposits.listTransactions, async ({ period, kind, ...input }, context) => {
      if (period && input.from) {
        throw new Refusal('invalid_request', 'Give a `period` or a `from`, and not both.');
      }
      const { account, reading } = await live.account(context, input.account);
      const today = reading.day.postingDate;
      const starts = { quarter: startOfQuarter, recent: (date: PlainDate) => addMonths(date, -12) };
      const search = {
        ...{ ...input, from: period ? starts[period](today) : input.from },
        codes: kind && CODES[kind],
        limit: period === 'recent' ? Math.min(input.limit, RECENT_ENTRIES) : input.limit,
      };
      const page = await db.read(context, (tx) => readHistory(tx, account.id, search));
      return period === 'recent' ? { ...page, nextCursor: null } : page;
    }),

    handle(deposits.listDrafts, async (input, context) => {
      const { account, reading } = await live.account(context, input.account);
      const search = {
        ...{ ...input, from: input.from ?? startOfQuarter(reading.day.postingDate) },
        codes: CODES.drafts,
        draftNumbers: rangeOf(input.number, input.lastNumber, ['number', 'lastNumber']),
        amounts: rangeOf(input.amount, input.greatestAmount, ['amount', 'greatestAmount']),
      };
      return db.read(context, (tx) => readHistory(tx, account.id, search));
    }),

    handle(deposits.getAccountTotals, async (input, context) => {
      const { account, reading } = await live.account(context, input.account);
      const today = reading.day.postingDate;
      const { through = today } = input;
      if (through > today) throw new Refusal('invalid_request', `through: must be by ${today}.`);
      const period = { from: startOfPriorYear(through), through };
      const { opening, postings } = await db.read(
        context,
        (tx) => readPostings(tx, account.id, period),
        'snapshot',
      );
      return totalsOf(postings, { opening, openedOn: account.openedOn, through });
    }),
  ];
}
