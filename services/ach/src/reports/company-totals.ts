/** The cross-reference report: what went to the warehouse, by company. */
import { ach, pageOf, readCursor, sumCents, type PlainDate } from '@estes/contracts';
import {
  handle,
  insertInto,
  sql,
  type Handler,
  type Platform,
  type Sql,
  type Transaction,
} from '@estes/infra';
import type { NachaBatch } from '../nacha/index.ts';
import { companyCursor, cursorOf } from '../originators/originators.ts';
import { isAnswer } from '../placing/nature.ts';
import type { Placed } from '../placing/placer.ts';

export type Tally = Omit<ach.CompanyTotals, 'businessDate'> & { lastSettledOn: PlainDate };

/** A held entry names its company, but counts only once it is released. */
export function companyTotalsOf(placed: readonly Placed[]): Tally[] {
  const companies = new Map<string, Tally>();
  let latest: { batch: NachaBatch; tally: Tally } | undefined;
  for (const { entry, ours, nature, found, placement } of placed) {
    // An answer's batch names a company that the credit union's own entries came from.
    if (!ours || isAnswer(nature) || nature === 'advice') continue;
    const { batch, companyName, settlementDate: lastSettledOn } = entry;
    if (latest?.batch !== batch) {
      const companyId = ach.companyKey(batch.companyId);
      const none = { count: 0, debit: 0n, credit: 0n, referenced: 0, split: 0n };
      latest = {
        batch,
        tally: { ...(companies.get(companyId) ?? none), companyId, companyName, lastSettledOn },
      };
      companies.set(companyId, latest.tally);
    }
    if (placement.held) continue;
    const { tally } = latest;
    tally.count++;
    tally[entry.direction] += entry.amountCents;
    if (found?.foundBy === 'cross_reference') tally.referenced++;
    if (placement.terms?.portions)
      tally.split += sumCents(placement.terms.portions, (each) => each.amount);
  }
  return [...companies.values()];
}

export function addCompanyTotals(
  tx: Transaction,
  day: { fileId: string; businessDate: PlainDate },
  tallies: readonly Tally[],
): void {
  const rows = tallies
    .filter(({ count }) => count > 0)
    .map(({ lastSettledOn, ...totals }) => ({ ...day, ...totals }));
  if (rows.length === 0) return;
  tx.send(sql`${insertInto('company_totals', rows)}
    on conflict (business_date, company_id, file_id, credit_union_id) do update set
      count = company_totals.count + excluded.count,
      debit = company_totals.debit + excluded.debit,
      credit = company_totals.credit + excluded.credit,
      referenced = company_totals.referenced + excluded.referenced,
      split = company_totals.split + excluded.split`);
}

export function readCompanyTotals(
  tx: Transaction,
  condition: Sql,
  { after, limit }: { after: string | undefined; limit: number },
): Promise<ach.CompanyTotals[]> {
  return tx.query(sql`
    select max(business_date) as business_date, company_id, max(company_name) as company_name,
      sum(count)::integer as count,
      sum(debit)::bigint as debit, sum(credit)::bigint as credit,
      sum(referenced)::integer as referenced, sum(split)::bigint as split
    from company_totals
    where ${condition} and ${after === undefined ? sql`true` : sql`company_id > ${after}`}
    group by company_id order by company_id limit ${limit}`);
}

export function crossReferenceReportHandler({ db }: Platform): Handler {
  return handle(ach.getCrossReferenceReport, async ({ date, cursor, limit }, context) => {
    const day = date ? sql`${date}` : sql`(select max(business_date) from company_totals)`;
    const paging = { after: readCursor(companyCursor, cursor), limit: limit + 1 };
    const rows = await db.read(context, (tx) =>
      readCompanyTotals(tx, sql`business_date = ${day}`, paging),
    );
    return pageOf(rows, limit, cursorOf);
  });
}
