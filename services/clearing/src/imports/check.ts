/** Finds all that is wrong with a file before any of it is loaded. */
import { conversion, formatCents, formatDollars, Refusal, type Fault } from '@estes/contracts';
import { readTwin, type Import } from './import-store.ts';
import { read } from './read.ts';
import { handOver, headed, type Run } from './run.ts';
import { batchesOf } from './staged-rows.ts';
import type { Tally } from './tally.ts';

function controlFaults({ expectedRows, expectedTotal }: Import, { rows, total }: Tally): Fault[] {
  const faults: Fault[] = [];
  if (expectedRows !== null && expectedRows !== rows) {
    const [stated, computed] = [String(expectedRows), String(rows)];
    const message = `is ${stated}, but the file has ${computed}`;
    faults.push({ field: 'expectedRows', message, stated, computed });
  }
  if (expectedTotal !== null && expectedTotal !== total) {
    const [stated, computed] = [formatCents(expectedTotal), formatCents(total)];
    const message = `is ${formatDollars(expectedTotal)}, but the rows come to ${formatDollars(total)}`;
    faults.push({ field: 'expectedTotal', message, stated, computed });
  }
  return faults;
}

export const duplicateOf = ({ id, receivedAt }: Import): Refusal =>
  new Refusal(
    'duplicate_file',
    `These rows were taken as import ${id}, at ${receivedAt.toISOString()}.`,
  );

/** Gives what was learned of a sound file, or the earlier import of the same rows. */
export async function check(run: Run, file: Import): Promise<Partial<Import> | { twin: Import }> {
  const { platform, context, report } = run;
  const { tally, isLegible, faults, warnings } = await read(run, file);
  const { rows, total, hash } = tally;
  const { creditUnionId } = context;
  const contentDigest = platform.vault.digestId('import', creditUnionId, file.kind, String(hash));
  if (isLegible) {
    const twin = await platform.db.read(context, (tx) => readTwin(tx, contentDigest));
    if (twin) return { twin };
    faults.add(...controlFaults(file, tally));
  } else if (conversion.KINDS[file.kind].whole) faults.refuseAny();

  let done = 0;
  for await (const batch of batchesOf(platform, { importId: file.id, after: null }, context)) {
    if (faults.isFull) break;
    report({ step: 'checking', done, total: rows });
    const outcome = await handOver(run, file, { ...batch, mode: 'check' });
    faults.add(...headed(file, outcome.faults));
    warnings.add(...headed(file, outcome.warnings));
    done += batch.rows.length;
  }
  faults.refuseAny();
  return { contentDigest, rows, total, warnings: warnings.listed, warningCount: warnings.count };
}
