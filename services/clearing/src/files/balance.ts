import { clearing, sumCents, type Input } from '@estes/contracts';
import { handleJob, type JobHandler } from '@estes/infra';
import { FORMATS } from '../formats.ts';
import { countOf, discardSomeItems, readTotals, type Totals } from '../items/item-store.ts';
import type { ClearingPlatform, ClearingTransaction, Working } from '../platform.ts';
import { archiveListing } from '../reports/listing.ts';
import { lockFile, readFile, takeStep, wrongStatus, type ReceivedFile } from './file-store.ts';
import { reportOn, viewOf } from './report.ts';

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

/** Does nothing to a file that is already balanced, whose items are fixed. */
export async function balance(
  platform: ClearingPlatform,
  { id, ...balancing }: Input<typeof clearing.balanceFile>,
  { context, report }: Working,
): Promise<void> {
  const { db } = platform;
  const file = await db.read(context, (tx) => readFile(tx, id));
  if (!needsBalancing(file)) return;

  // A restored file has items from before, and accounts may have been opened since.
  const discard = async (tx: ClearingTransaction): Promise<boolean> =>
    needsBalancing(await lockFile(tx, id)) && discardSomeItems(tx, id);
  while (await db.transact(context, discard)) report({ step: 'Discarding earlier items' });

  report({ step: 'Resolving items', total: file.itemCount });
  await FORMATS[file.kind].itemize(platform, { ...file, balancing }, context, report);
  const totals = await db.read(context, (tx) => readTotals(tx, file));
  proveItems(totals, file);

  // Before the step, so that no file is ever balanced without its listing.
  await archiveListing(platform, { file, totals }, { context, report });
  await db.transact(context, async (tx) => {
    if (!needsBalancing(await lockFile(tx, id))) return;
    const counts = { waiting: countOf(totals, 'waiting'), held: countOf(totals, 'held') };
    const stage = { status: 'balanced', itemized: true, ...counts } as const;
    await takeStep(tx, file, { step: 'balanced', actor: context.actor, ...stage });
  });
}

export function balanceJobs(platform: ClearingPlatform): JobHandler[] {
  const { db } = platform;
  return [
    handleJob(clearing.balanceFile, async (input, context, report) => {
      await balance(platform, input, { context, report });
      return db.read(context, (tx) => reportOn(tx, input.id));
    }),

    handleJob(clearing.balanceFiles, async ({ kind, ...options }, context, report) => {
      const uploaded = await db.read(context, ({ models }) =>
        models.file.findMany({ where: { kind, status: 'uploaded' }, orderBy: { id: 'asc' } }),
      );
      const items: clearing.FileView[] = [];
      for (const { id } of uploaded) {
        await balance(platform, { id, ...options }, { context, report });
        items.push(viewOf(await db.read(context, (tx) => readFile(tx, id))));
      }
      return { items, nextCursor: null };
    }),
  ];
}
