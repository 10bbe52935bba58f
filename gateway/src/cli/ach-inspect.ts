import { createReadStream } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { describeFinding, inspectNacha, type NachaSummary } from '@estes/ach/nacha';
import { formatCents, formatDollars } from '@estes/contracts';

export async function inspect(path: string, { json = false }: { json?: boolean }): Promise<void> {
  const summary = await inspectNacha(createReadStream(path)).catch((cause: unknown) => {
    const [, reason] = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0) ?? [];
    throw reason ? new Error(`Cannot read ${path}: ${reason}.`, { cause }) : cause;
  });
  console.log(json ? forPrograms(summary) : forPeople(path, summary));
  process.exitCode = summary.valid ? 0 : 1;
}

function forPrograms(summary: NachaSummary): string {
  const { valid, batches, entries, warnings, warningsOmitted, errors } = summary;
  const totals = { debit: formatCents(summary.debit), credit: formatCents(summary.credit) };
  const findings = { warnings, ...(warningsOmitted > 0 && { warningsOmitted }), errors };
  return JSON.stringify({ valid, batches, entries, ...totals, ...findings }, null, 2);
}

function forPeople(path: string, summary: NachaSummary): string {
  const { valid, warnings, warningsOmitted, errors } = summary;
  const omitted = warningsOmitted > 0 ? [`and ${warningsOmitted} more`] : [];
  return [
    `${path} is ${valid ? 'a valid' : 'not a valid'} NACHA file.`,
    // A broken file's totals cover only what could be read, and would mislead.
    ...(valid ? section('Totals', totalsOf(summary)) : []),
    ...section('Errors', errors.map(describeFinding)),
    ...section('Warnings', [...warnings.map(describeFinding), ...omitted]),
  ].join('\n');
}

function totalsOf({ batches, entries, debit, credit }: NachaSummary): string[] {
  return Object.entries({
    Batches: batches.toLocaleString('en-US'),
    Entries: entries.toLocaleString('en-US'),
    Debits: formatDollars(debit),
    Credits: formatDollars(credit),
  }).map(([label, figure]) => label.padEnd(8) + figure.padStart(18));
}

function section(title: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
}
