/** The two reports that every balancing leaves in the archive, beside its listing. */
import { clearing, formatCents, type ach, type Content, type Context } from '@estes/contracts';
import { sql, type Platform } from '@estes/infra';
import { heldPages } from '../review/held-store.ts';
import { readCompanyTotals } from './company-totals.ts';

const PAGE = 500;
const FINDINGS = { clean: 'clean', possible_hit: 'POSSIBLE HIT', not_screened: 'not screened' };

const lines = (...text: string[]): Buffer => Buffer.from(text.map((line) => `${line}\n`).join(''));

function companyLine(id: string, name: string, ...figures: (string | number | bigint)[]): string {
  const written = figures.map((each) => (typeof each === 'bigint' ? formatCents(each) : `${each}`));
  return id.padEnd(12) + name.padEnd(20) + written.map((each) => each.padStart(16)).join('');
}

async function* crossReferenceReport(
  { db }: Platform,
  { fileId, loanSplits }: { fileId: string; loanSplits: boolean },
  context: Context,
): Content {
  const headings = ['Entries', 'No reference', 'Debits', 'Credits', 'Split'];
  yield lines(
    `Splits to loans: ${loanSplits ? 'yes' : 'no'}`,
    '',
    companyLine('Company', '', ...headings),
  );
  const all = { count: 0, referenced: 0, debit: 0n, credit: 0n, split: 0n };
  const figures = ({
    count,
    referenced,
    debit,
    credit,
    split,
  }: typeof all): (number | bigint)[] => [count, count - referenced, debit, credit, split];
  let page: ach.CompanyTotals[] = [];
  do {
    const paging = { after: page.at(-1)?.companyId, limit: PAGE };
    page = await db.read(context, (tx) => readCompanyTotals(tx, sql`file_id = ${fileId}`, paging));
    for (const company of page) {
      for (const key of ['count', 'referenced'] as const) all[key] += company[key];
      for (const key of ['debit', 'credit', 'split'] as const) all[key] += company[key];
    }
    yield lines(
      ...page.map((each) =>
        companyLine(each.companyId, each.companyName.slice(0, 19), ...figures(each)),
      ),
    );
  } while (page.length === PAGE);
  yield lines(companyLine('All', '', ...figures(all)));
}

function iatLines({
  position,
  direction,
  amount,
  settlementDate,
  parties,
  ach,
}: ach.HeldEntry): string[] {
  const findings = parties.flatMap(({ role, name, status, matches }) => [
    `  ${role.replace('_', ' ').padEnd(20)}${FINDINGS[status].padEnd(14)}${name}`,
    ...matches.map((match) => `${' '.repeat(36)}may be ${match.name}`),
  ]);
  const payment = `${direction} of ${formatCents(amount)}, settling ${settlementDate}`;
  return [`Item ${position}, trace ${ach.traceNumber}: ${payment}`, ...findings, ''];
}

async function* iatReport(platform: Platform, fileId: string, context: Context): Content {
  let count = 0;
  const condition = sql`file_id = ${fileId} and ground = 'international'`;
  for await (const page of heldPages(platform, condition, context)) {
    count += page.length;
    yield lines(...page.flatMap(iatLines));
  }
  yield lines(`International entries held: ${count}`);
}

export async function archiveReports(
  platform: Platform,
  file: { fileId: string; loanSplits: boolean },
  context: Context,
): Promise<void> {
  const { fileId } = file;
  // A balancing that is cut short runs again and archives nothing twice. A restored file's is new.
  const { history } = await platform.call(clearing.getFile, { id: fileId }, context);
  const restorals = String(history.filter(({ step }) => step === 'restored').length);
  const idOf = (kind: string): string => platform.vault.digestId('report', kind, fileId, restorals);
  const reports = [
    [
      'cross_references',
      'ACH cross references by company',
      crossReferenceReport(platform, file, context),
    ],
    ['iat', 'International ACH entries', iatReport(platform, fileId, context)],
  ] as const;
  for (const [kind, title, content] of reports) {
    await platform.call(
      clearing.archiveReport,
      { id: idOf(kind), kind, title, fileId, content },
      context,
    );
  }
}
