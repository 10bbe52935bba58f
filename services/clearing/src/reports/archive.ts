import {
  addDays,
  addMonths,
  clearing,
  deposits,
  numberCursor,
  pageOf,
  readCursor,
  Refusal,
  type Content,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import { handle, sql, type Handler, type Sql, type Transaction } from '@estes/infra';
import { contentOf, storeCopy } from '../copies/copy-store.ts';
import { nextNumber } from '../ids.ts';
import type { ClearingPlatform } from '../platform.ts';
import { oneLine } from './columns.ts';

interface StoredReport extends clearing.ArchivedReport {
  readonly copyId: string;
  readonly sizeBytes: number;
}

interface Heading extends Pick<clearing.ArchivedReport, 'id' | 'kind' | 'title'> {
  readonly fileId?: string | undefined;
  readonly run?: number | null;
  /** The date that live work takes, by default. */
  readonly businessDate?: PlainDate;
}

/** Some lines at a time, so that a report of any length is made in little memory. */
export type Pages = Iterable<readonly string[]> | AsyncIterable<readonly string[]>;

/** Newest first. */
async function readReports(tx: Transaction, where: Sql, limit: number): Promise<StoredReport[]> {
  const rows = await tx.query<Omit<StoredReport, 'url'>>(sql`
    select id, number, kind, title, business_date, made_at, file_id, run, copy_id, size_bytes
    from reports where ${where} order by number desc limit ${limit}`);
  const base = `/v1/credit-unions/${tx.creditUnionId}/file-reports`;
  return rows.map((row) => ({ ...row, url: `${base}/${row.id}/content` }));
}

async function readReport(tx: Transaction, id: string): Promise<StoredReport> {
  const [report] = await readReports(tx, sql`id = ${id}`, 1);
  if (report) return report;
  throw new Refusal(
    'report_not_found',
    `There is no report ${id}. It may have passed its retention.`,
  );
}

const viewOf = ({ copyId, sizeBytes, ...shown }: StoredReport): clearing.ArchivedReport => shown;

/** A report never replaces another, so a repeat under the same id keeps the first. */
async function store(
  platform: ClearingPlatform,
  heading: Heading,
  content: Content,
  context: Context,
): Promise<void> {
  const businessDate =
    heading.businessDate ?? (await platform.call(deposits.getBusinessDay, {}, context)).postingDate;
  await storeCopy(platform, content, context, async (tx, { copyId, sizeBytes }) => {
    tx.lock('reports');
    if ((await readReports(tx, sql`id = ${heading.id}`, 1)).length > 0) return false;
    const number = await nextNumber(tx, 'report');
    tx.insert('reports', [{ ...heading, number, businessDate, copyId, sizeBytes }]);
    return true;
  });
}

/** As a line by itself, it starts a new sheet on a printer. */
export const NEW_PAGE = '\f';

const printed = (line: string): string => (line === NEW_PAGE ? line : oneLine(line));

async function* bytesOf(pages: Pages): Content {
  for await (const lines of pages) {
    if (lines.length > 0) yield Buffer.from(`${lines.map(printed).join('\n')}\n`);
  }
}

export function archive(
  platform: ClearingPlatform,
  heading: Heading,
  pages: Pages,
  context: Context,
): Promise<void> {
  return store(platform, heading, bytesOf(pages), context);
}

/** The first business date whose reports are kept, once `closed` has been. */
export function keptFrom(
  retention: clearing.Settings['reportRetention'],
  closed: PlainDate,
): PlainDate | undefined {
  if (retention === 'unlimited') return undefined;
  const lastDiscarded = {
    day: addDays(closed, -1),
    week: addDays(closed, -7),
    two_weeks: addDays(closed, -14),
    month: addMonths(closed, -1),
    two_months: addMonths(closed, -2),
    year: addMonths(closed, -12),
    two_years: addMonths(closed, -24),
  }[retention];
  return addDays(lastDiscarded, 1);
}

export function discardOldReports(
  tx: Transaction,
  retention: clearing.Settings['reportRetention'],
  closed: PlainDate,
): void {
  const first = keptFrom(retention, closed);
  if (!first) return;
  tx.send(sql`
    delete from copies where id = any (array(select copy_id from reports where business_date < ${first}))`);
}

export function reportHandlers(platform: ClearingPlatform): Handler[] {
  const { db } = platform;
  return [
    handle(clearing.archiveReport, async ({ content, ...heading }, context) => {
      await store(platform, heading, content, context);
      return viewOf(await db.read(context, (tx) => readReport(tx, heading.id)));
    }),

    handle(clearing.listReports, async ({ kind, date, fileId, run, cursor, limit }, context) => {
      const before = readCursor(numberCursor, cursor);
      const where = [
        kind && sql`kind = ${kind}`,
        date && sql`business_date = ${date}`,
        fileId &&
          sql`(file_id = ${fileId} or run in (select run from run_totals where file_id = ${fileId}))`,
        run && sql`run = ${run}`,
        before !== undefined && sql`number < ${before}`,
      ].reduce<Sql>((all, each) => (each ? sql`${all} and ${each}` : all), sql`true`);
      const reports = await db.read(context, (tx) => readReports(tx, where, limit + 1));
      return pageOf(reports.map(viewOf), limit, ({ number }) => number);
    }),

    handle(clearing.downloadReport, async ({ id }, context) => {
      const report = await db.read(context, (tx) => readReport(tx, id));
      const { number, kind, title, businessDate } = report;
      async function* content(): Content {
        yield* bytesOf([[title, `Report ${number}, business date ${businessDate}`, '']]);
        yield* contentOf(platform, report, context);
      }
      return { fileName: `${businessDate}-${number}-${kind}.txt`, content: content() };
    }),
  ];
}
