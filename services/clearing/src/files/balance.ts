import { clearing, sumCents, type Context } from '@estes/contracts';
import { handleJob, type JobHandler, type Report } from '@estes/infra';
import { FORMATS } from '../formats.ts';
import { countOf, discardSomeItems, readTotals, type Totals } from '../items/item-store.ts';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';
import { lockFile, readFile, takeStep, wrongStatus, type ReceivedFile } from './file-store.ts';
import { reportOn } from './report.ts';

function needsBalancing(file: ReceivedFile): boolean {
  if (file.status === 'removed') throw wrongStatus(file, 'Restore it first.');
  return file.status === 'uploaded';
}

function proveItems(totals: Totals, file: ReceivedFile): void {
  const agrees =
    countOf(totals) === file.itemCount &&
    sumCents(totals, ({ debit }) => debit) === file.debit &&
    sumCents(totals, ({ credit }) => credit) === file.credit;
  if (!agrees) throw new Error(`The items of file ${file.id} do not add up to its totals.`);
}

/** Does nothing to a file that is already balanced, whose items and their ids are fixed. */
export async function balance(
  { db, call }: ClearingPlatform,
  id: string,
  { context, report }: { context: Context; report: Report },
): Promise<void> {
  const file = await db.read(context, (tx) => readFile(tx, id));
  if (!needsBalancing(file)) return;

  // A restored file has items from before, and accounts may have been opened since.
  const discard = async (tx: ClearingTransaction): Promise<boolean> =>
    needsBalancing(await lockFile(tx, id)) && discardSomeItems(tx, id);
  while (await db.transact(context, discard)) report({ step: 'Discarding earlier items' });

  report({ step: 'Resolving items', total: file.itemCount });
  await call(FORMATS[file.kind].itemize, { fileId: id }, context);

  await db.transact(context, async (tx) => {
    if (!needsBalancing(await lockFile(tx, id))) return;
    const totals = await readTotals(tx, id);
    proveItems(totals, file);
    const stage = {
      status: 'balanced',
      itemized: true,
      waiting: countOf(totals, 'waiting'),
    } as const;
    await takeStep(tx, id, { step: 'balanced', actor: context.actor, ...stage });
  });
}

export function balanceJob(platform: ClearingPlatform): JobHandler {
  return handleJob(clearing.balanceFile, async ({ id }, context, report) => {
    await balance(platform, id, { context, report });
    return platform.db.read(context, (tx) => reportOn(tx, id));
  });
}
