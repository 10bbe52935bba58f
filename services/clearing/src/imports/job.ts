/**
 * An import is checked whole, and then loaded a batch at a time. The change to `loading` is its
 * commit: before it nothing has been loaded, and after it the job goes on until everything has.
 */
import { conversion, isOutage, isRefusal, Refusal } from '@estes/contracts';
import { handleJob, internalError, type JobHandler } from '@estes/infra';
import { discardCopy } from '../copies/copy-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { check, duplicateOf } from './check.ts';
import { keepNumbers } from './former-numbers.ts';
import { advance, readImport, warned, type Import } from './import-store.ts';
import { handOver, headed, type Run } from './run.ts';
import { batchesOf, discardStaged } from './staged-rows.ts';

/** Nothing of the file is kept once it is no longer needed. */
function settle(run: Run, file: Import, changes: Partial<Import>): Promise<Import> {
  const { db, now } = run.platform;
  const hasEnded = changes.status !== 'loading' && changes.status !== 'stalled';
  return db.transact(run.context, async (tx) => {
    const next = await advance(tx, file, { ...changes, finishedAt: hasEnded ? now() : null });
    discardCopy(tx, file.id);
    if (hasEnded) discardStaged(tx, file.id);
    return next;
  });
}

/** After an outage the job runs again. Any other failure is recorded, and ends it. */
async function fail(run: Run, file: Import, error: unknown): Promise<never> {
  if (!isOutage(error)) {
    const problem = (isRefusal(error) ? error : internalError()).toProblem();
    await settle(run, file, {
      status: file.status === 'checking' ? 'refused' : 'stalled',
      problem,
    });
  }
  throw error;
}

async function load(run: Run, checked: Import): Promise<Import> {
  const { platform, context, report } = run;
  const { id: importId, kind, rows: total, loadedThrough: after } = checked;
  const { keeps = [] } = conversion.KINDS[kind];
  let file = checked;
  try {
    for await (const batch of batchesOf(platform, { importId, after }, context)) {
      report({ step: 'loading', done: file.imported, total });
      const { faults, warnings, placed } = await handOver(run, file, { ...batch, mode: 'load' });
      const setAside = new Set(faults.map(({ line }) => line));
      const seen = file;
      file = await platform.db.transact(context, async (tx) => {
        const next = await advance(tx, seen, {
          loadedThrough: batch.lastRank,
          imported: seen.imported + batch.rows.length - setAside.size,
          ...warned(seen, headed(seen, [...faults, ...warnings])),
        });
        keepNumbers(tx, { importId, keeps }, { rows: batch.rows, placed });
        return next;
      });
    }
  } catch (error) {
    return fail(run, file, error);
  }
  return settle(run, file, { status: 'loaded' });
}

async function carryOut(run: Run, file: Import): Promise<Import> {
  if (file.problem) throw Refusal.from(file.problem);
  if (file.status === 'loading') return load(run, file);
  if (file.status !== 'checking') return file;

  const found = await check(run, file).catch((error: unknown) => fail(run, file, error));
  if (!('twin' in found)) {
    const status = file.dryRun ? 'checked' : 'loading';
    return carryOut(run, await settle(run, file, { ...found, status }));
  }
  const { twin } = found;
  if (twin.status === 'loaded' || file.dryRun) return fail(run, file, duplicateOf(twin));
  // Sending a stalled file again takes it up where it stopped.
  const finished = await settle(run, twin, { status: 'loading', problem: null })
    .then((resumed) => load(run, resumed))
    .catch((error: unknown) => fail(run, file, error));
  await settle(run, file, { status: 'refused', problem: duplicateOf(twin).toProblem() });
  return finished;
}

export function importJob(platform: ClearingPlatform): JobHandler {
  return handleJob(conversion.runImport, async ({ id }, context, report) => {
    const file = await platform.db.read(context, (tx) => readImport(tx, id));
    return carryOut({ platform, context, report }, file);
  });
}
