import { clearing, formatCents, type Input, type Context } from '@estes/contracts';
import { handleJob, newId, sql, type JobHandler } from '@estes/infra';
import { z } from 'zod';
import { correct, requireRecorded, type Correction } from '../corrections/correction.ts';
import { derivedId, itemIdOf } from '../ids.ts';
import { entriesOf, readItems, readTotals, type ItemRow } from '../items/item-store.ts';
import { requireRightToUnblock } from '../items/sanctions.ts';
import type { ClearingPlatform, ClearingTransaction, Working } from '../platform.ts';
import { resumePosting } from '../posting-runs/run.ts';
import { archive } from '../reports/archive.ts';
import { totalLines } from '../reports/listing.ts';
import {
  anyReturned,
  feesOn,
  leaveSets,
  refuseWhileFinalizing,
} from '../returns/exception-store.ts';
import { lockFile, takeStep, wrongStatus, type ReceivedFile } from './file-store.ts';
import { hasMovedMoney } from './removal.ts';
import { reportOn } from './report.ts';
import { termsOf } from './terms.ts';

type Request = Input<typeof clearing.reverseFile>;

/** Each reversal reads its entries and holds its memberships, so fewer go at once than post. */
const AT_ONCE = 200;
const MAX_LISTED = 1000;

/** Stops anything more from posting. Gives nothing for a file that has been reversed already. */
async function begin(
  tx: ClearingTransaction,
  id: string,
  context: Context,
): Promise<ReceivedFile | undefined> {
  const file = await lockFile(tx, id);
  if (file.status === 'reversed') return undefined;
  if (file.status !== 'posted' || !(await hasMovedMoney(tx, id))) {
    throw wrongStatus(file, 'None of it has posted, so remove it instead.');
  }
  await requireRecorded(tx, [id]);
  await requireRightToUnblock(tx, { fileId: id }, context);
  await refuseWhileFinalizing(tx, { fileId: id });
  await tx.models.file.updateMany({ where: { id }, data: { withdrawn: true } });
  return { ...file, withdrawn: true };
}

export const reversal: Correction<{ positions: number[] }> = {
  kind: 'reversal',
  note: z.object({ positions: z.array(z.int()) }),
  async record(tx, { fileId, note, answers }) {
    const positions = note.positions.filter((_, at) => answers[at]);
    await lockFile(tx, fileId);
    leaveSets(tx, { fileId, positions });
    tx.send(sql`
      update items set outcome = 'reversed'
      where file_id = ${fileId} and position = any (${positions}) and outcome <> 'returned'`);
  },
};

/** Says why for each item that could not be reversed. A returned one has only its fee to give back. */
async function reverseSome(
  platform: ClearingPlatform,
  { file, items, reason }: { file: ReceivedFile; items: ItemRow[]; reason: string },
  { context }: Working,
): Promise<string[]> {
  const positions = items.map(({ position }) => position);
  const fees = await platform.db.read(context, (tx) => feesOn(tx, file.id, positions));
  const run = termsOf(file);
  const settlements = items.map((item) => {
    const moved = item.outcome === 'returned' ? [] : entriesOf(item);
    const entries = [...moved, ...(fees.get(item.position) ?? [])];
    const partOf = itemIdOf(file.id, item.position);
    return {
      id: derivedId('reverse', partOf, ...entries),
      run,
      partOf,
      reverse: { entries, reason },
    };
  });
  const work = { file, note: { positions }, settlements };
  const answers = await correct(platform, reversal, work, context);
  return items.flatMap(({ position, amount }, at) => {
    const refused = answers[at]?.refused;
    return refused ? `Item ${position}, for ${formatCents(amount)}: ${refused.detail}` : [];
  });
}

async function reverse(
  platform: ClearingPlatform,
  { id, reason }: Request,
  working: Working,
): Promise<void> {
  const { db } = platform;
  const { context, report } = working;
  await resumePosting(platform, id, working);
  const file = await db.transact(context, (tx) => begin(tx, id, context));
  if (!file) return;

  const outcomes: clearing.ItemOutcome[] = ['posted', 'suspended', 'returned'];
  const obstacles: string[] = [];
  for (let after = 0; ;) {
    report({ step: 'Reversing items', done: after, total: file.itemCount });
    const wanted = { after, outcomes, limit: AT_ONCE };
    const items = await db.read(context, (tx) => readItems(tx, file, wanted));
    if (items.length === 0) break;
    const met = await reverseSome(platform, { file, items, reason }, working);
    obstacles.push(...met.slice(0, MAX_LISTED - obstacles.length));
    after = items.at(-1)?.position ?? after;
  }

  const totals = await db.read(context, (tx) => readTotals(tx, file));
  const lines = [
    ...[`Reason: ${reason}`, `By: ${context.actor}`, '', ...totalLines(totals)],
    ...(obstacles.length > 0 ? ['', 'Not reversed', ...obstacles] : []),
  ];
  const title = `Reversal of file ${file.name ?? file.id}`;
  await archive(
    platform,
    { id: newId(), kind: 'reversal', title, fileId: file.id },
    [lines],
    context,
  );
  await db.transact(context, async (tx) => {
    const whole = obstacles.length === 0;
    // Received again, a file would return a second time whatever it has returned.
    const standing = !whole || (await anyReturned(tx, { fileId: id }));
    const stage = { status: whole ? 'reversed' : 'posted', standing } as const;
    await takeStep(tx, await lockFile(tx, id), {
      step: 'reversed',
      actor: context.actor,
      reason,
      ...stage,
    });
  });
}

export function reversalJob(platform: ClearingPlatform): JobHandler {
  return handleJob(clearing.reverseFile, async (request, context, report) => {
    await reverse(platform, request, { context, report });
    return platform.db.read(context, (tx) => reportOn(tx, request.id));
  });
}
