import { sumCents, type clearing } from '@estes/contracts';
import { sql } from '@estes/infra';
import { derivedId } from '../ids.ts';
import type { ClearingPlatform, Working } from '../platform.ts';
import { readRun, type Run } from '../posting-runs/run-store.ts';
import { readExceptions } from '../returns/exception-store.ts';
import { archive } from './archive.ts';
import { table } from './columns.ts';
import { describedPages } from './exception-pages.ts';
import { nsfReport } from './nsf.ts';

const FILES = table(['File', 36], ['Outcome', 9], ['Items', -9], ['Debits', -16], ['Credits', -16]);

function postingLines({ actor, totals }: clearing.PostingRun): string[] {
  const count = totals.reduce((sum, { itemCount }) => sum + itemCount, 0);
  return [
    ...[`By: ${actor}`, '', ...FILES.heading],
    ...totals.map((each) =>
      FILES.row(each.fileId, each.outcome, each.itemCount, each.debit, each.credit),
    ),
    FILES.row(
      'All',
      '',
      count,
      sumCents(totals, ({ debit }) => debit),
      sumCents(totals, ({ credit }) => credit),
    ),
  ];
}

/** What it posted of each file, and the NSF report if anything lacked funds or was rejected. */
export async function archiveRunReports(
  platform: ClearingPlatform,
  run: Run,
  working: Working,
): Promise<void> {
  const { context } = working;
  const where = sql`e.run = ${run.number}`;
  const [summary, [anyException]] = await platform.db.read(context, (tx) =>
    Promise.all([readRun(tx, run.number), readExceptions(tx, where, { limit: 1 })]),
  );
  const heading = (kind: string, title: string) => ({
    ...{ id: derivedId(kind, run.id), kind, title: `${title} of run ${run.number}` },
    ...{ run: run.number, businessDate: run.businessDate },
  });
  await archive(platform, heading('posting', 'Postings'), [postingLines(summary)], context);
  if (!anyException) return;
  const pages = nsfReport(describedPages(platform, where, working));
  await archive(platform, heading('nsf', 'NSF and rejected items'), pages, context);
}
