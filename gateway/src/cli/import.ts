import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import {
  conversion,
  formatDollars,
  isRefusal,
  money,
  printable,
  tabular,
  type Fault,
  type Progress,
} from '@estes/contracts';
import { ApiClient, type Received } from '../client/api-client.ts';
import { findConnection } from '../client/connection.ts';
import { table, type Column } from './table.ts';

export interface ReadOptions {
  readonly data: string;
  readonly json?: true;
}

export interface ImportOptions extends ReadOptions {
  readonly dryRun?: true;
  readonly rows?: string;
  readonly total?: string;
  readonly acknowledgeDuplicates?: true;
}

type Report = Received<typeof conversion.importFile>;
type Listed = Received<typeof conversion.listImports>['items'][number];

const counted = (count: number): string => count.toLocaleString('en-US');
const dollars = (total: string): string => formatDollars(money.parse(total));
const json = (value: unknown): string => JSON.stringify(value, null, 2);

const FINDINGS: Column<Fault>[] = [
  { title: 'Row', cell: ({ line }) => String(line ?? ''), align: 'right' },
  { title: 'Column', cell: ({ field }) => field },
  { title: 'Cause', cell: ({ message }) => message },
];

const IMPORTS: Column<Listed>[] = [
  { title: 'Received', cell: ({ receivedAt }) => receivedAt.slice(0, 19).replace('T', ' ') },
  { title: 'Kind', cell: ({ kind }) => kind },
  { title: 'File', cell: ({ name }) => name ?? '' },
  { title: 'Status', cell: ({ status }) => status },
  { title: 'Imported', cell: ({ imported }) => counted(imported), align: 'right' },
  { title: 'Total', cell: ({ total }) => dollars(total), align: 'right' },
  { title: 'Id', cell: ({ id }) => id },
];

const NEEDS = { value: 'in every row', heading: 'its heading', nothing: '' };
const COLUMNS: Column<conversion.KindDescription['columns'][number]>[] = [
  { title: 'Column', cell: ({ heading }) => heading },
  { title: 'Required', cell: ({ needs }) => NEEDS[needs] },
  { title: 'Notes', cell: ({ about }) => about },
];

function kindNamed(typed: string): conversion.KindName {
  const kind = conversion.kindName.safeParse(typed.replaceAll('-', '_')).data;
  if (kind) return kind;
  throw new Error(`The kind must be one of: ${conversion.kindName.options.join(', ')}.`);
}

/** A line for each tenth of a step, or each ten thousand rows while their number is unknown. */
function progressPrinter(): (progress: Progress) => void {
  let last = '';
  return ({ step, done = 0, total }) => {
    const mark = `${step} ${Math.floor(total ? (10 * done) / total : done / 10_000)}`;
    if (mark !== last)
      console.error(`  ${step} ${counted(done)}${total ? ` of ${counted(total)}` : ''}`);
    last = mark;
  };
}

function describe({ kind, dryRun, rows, imported, total, warnings, warningCount }: Report): string {
  const outcome = dryRun
    ? `The file is sound, and nothing was loaded. Rows: ${counted(rows)}.`
    : `Imported ${kind}: ${counted(imported)} of ${counted(rows)} rows.`;
  const listed = `Warnings: ${counted(warningCount)}\n${table(FINDINGS, warnings)}\n\n`;
  return `${warningCount > 0 ? listed : ''}${outcome} Total: ${dollars(total)}.`;
}

async function contentOf(path: string): Promise<Buffer> {
  const found = await stat(path).catch(() => undefined);
  if (!found || found.isDirectory()) throw new Error(`There is no file ${path}.`);
  if (found.size <= conversion.MAX_IMPORT_BYTES) return readFile(path);
  throw new Error(`${path} is over ${counted(conversion.MAX_IMPORT_BYTES)} bytes. Divide it.`);
}

export async function importFile(
  { creditUnionId, kind, path }: Record<'creditUnionId' | 'kind' | 'path', string>,
  options: ImportOptions,
): Promise<void> {
  const upload = {
    kind: kindNamed(kind),
    name: printable(basename(path), 200) || undefined,
    dryRun: options.dryRun && 'true',
    acknowledgeDuplicates: options.acknowledgeDuplicates && 'true',
    expectedRows: options.rows === undefined ? undefined : Number(options.rows.replaceAll(',', '')),
    expectedTotal: options.total?.replace(/[$,]/g, ''),
    background: 'true',
    content: await contentOf(path),
  };
  const api = new ApiClient(await findConnection(options.data), creditUnionId);
  try {
    const { jobId } = await api.send(conversion.importFile, upload);
    const report = await api.follow<typeof conversion.importFile>(jobId, progressPrinter());
    console.log(options.json ? json(report) : describe(report));
    if (!report.dryRun && report.imported < report.rows) process.exitCode = 1;
  } catch (error) {
    if (!isRefusal(error, 'invalid_file', 'duplicate_file')) throw error;
    const listed = error.errors ? `${table(FINDINGS, error.errors)}\n\n` : '';
    console.log(
      options.json ? json(error.toProblem()) : `${listed}Nothing was imported. ${error.message}`,
    );
    process.exitCode = 1;
  }
}

export async function listImports(creditUnionId: string, options: ReadOptions): Promise<void> {
  const api = new ApiClient(await findConnection(options.data), creditUnionId);
  const { items } = await api.send(conversion.listImports, { limit: 500 });
  console.log(options.json ? json(items) : table(IMPORTS, items));
}

export async function lookUp(
  creditUnionId: string,
  formerNumber: string,
  options: ReadOptions,
): Promise<void> {
  const api = new ApiClient(await findConnection(options.data), creditUnionId);
  const { items } = await api.send(conversion.listFormerNumbers, { formerNumber });
  const found = items.map(({ memberNumber, accountNumber }) =>
    accountNumber ? `Account ${accountNumber}` : `Member ${memberNumber}`,
  );
  console.log(options.json ? json(items) : found.join('\n') || 'No import had that number.');
  if (items.length === 0) process.exitCode = 1;
}

export function printTemplate(kind: string): void {
  process.stdout.write(tabular.templateOf(conversion.KINDS[kindNamed(kind)].columns));
}

export function printKinds(kind: string | undefined, options: { json?: true }): void {
  const kinds = (kind ? [kindNamed(kind)] : conversion.kindName.options).map(
    conversion.describeKind,
  );
  const shown = kinds.map(
    (each) => `${each.kind}: ${each.summary}\n\n${table(COLUMNS, each.columns)}`,
  );
  console.log(options.json ? json(kinds) : shown.join('\n\n'));
}
