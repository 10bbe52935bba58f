import { dateParts, loans, maxCents, type Cents, type Output } from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { monthsLate } from '../state/standing.ts';
import { inspecting } from './inspect.ts';

type Totals = Output<typeof loans.getTotals>;

/** Summed from the postings, so there is nothing to roll at the end of a year. */
async function readYear(tx: Transaction, loanId: string, year: number): Promise<loans.YearOfLoan> {
  type Sums = Record<'interestPaid' | 'fees' | 'points' | 'advances' | 'closingBalance', Cents>;
  const inYear = sql`business_date >= make_date(${year}, 1, 1)`;
  const isCharge = sql`code % 1000 = any (${[...loans.CHARGES]})`;
  const [sums, others] = await Promise.all([
    tx.first<Sums>(sql`
      select coalesce(-sum(interest) filter (where ${inYear}), 0)::bigint as interest_paid,
        coalesce(sum(case when ${isCharge} then amount else -late_fee end)
          filter (where ${inYear}), 0)::bigint as fees,
        coalesce(sum(points) filter (where ${inYear}), 0)::bigint as points,
        coalesce(sum(sign(amount)) filter (where ${inYear} and kind = 'money'
          and code % 1000 >= 700 and not ${isCharge}), 0)::bigint as advances,
        coalesce(sum(principal), 0)::bigint as closing_balance
      from postings where loan_id = ${loanId} and business_date <= make_date(${year}, 12, 31)`),
    tx.query<{ figure: string; amount: Cents }>(sql`
      select figure, sum(amount)::bigint as amount from year_figures
      where loan_id = ${loanId} and year = ${year} group by 1`),
  ]);
  const total = (name: keyof Sums | 'mortgageInsurance'): Cents =>
    (name === 'mortgageInsurance' ? 0n : (sums?.[name] ?? 0n)) +
    (others.find(({ figure }) => figure === name)?.amount ?? 0n);
  return {
    ...{ year, interestPaid: total('interestPaid'), points: total('points') },
    ...{ fees: maxCents(0n, total('fees')), advances: Number(maxCents(0n, total('advances'))) },
    ...{ mortgageInsurance: total('mortgageInsurance'), closingBalance: total('closingBalance') },
  };
}

export function totalsHandler(platform: Platform): Handler {
  return handle(loans.getTotals, ({ account }, context) =>
    inspecting(platform, account, context, async ({ tx, loan, today }) => {
      const { year: thisYear } = dateParts(today);
      const [year, priorYear, ends, rateChanges] = await Promise.all([
        readYear(tx, loan.id, thisYear),
        readYear(tx, loan.id, thisYear - 1),
        tx.query<Omit<Totals['monthEnds'][number], 'monthsDelinquent'>>(sql`
          select month, balance, days_delinquent, reported from month_ends
          where loan_id = ${loan.id} order by month desc limit 24`),
        tx.query<Totals['rateChanges'][number]>(sql`
          select effective_date as on, coalesce(action ->> 'rate', action #>> '{terms,rate}') as rate
          from steps where loan_id = ${loan.id} and not struck
            and action ->> 'kind' in ('rate', 'refinance')
          order by effective_date desc, sequence desc limit 100`),
      ]);
      const monthEnds = ends.map((end) => ({
        ...end,
        monthsDelinquent: monthsLate(end.daysDelinquent),
      }));
      return { year, priorYear, monthEnds, rateChanges };
    }),
  );
}
