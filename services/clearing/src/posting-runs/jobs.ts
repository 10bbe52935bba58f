import { clearing, deposits, type Context, type Input, type Output } from '@estes/contracts';
import { handleJob, sql, type JobHandler } from '@estes/infra';
import { lockFile, takeStep, wrongStatus } from '../files/file-store.ts';
import { reportOn } from '../files/report.ts';
import type { ClearingPlatform, ClearingTransaction, Working } from '../platform.ts';
import { discardOldReports } from '../reports/archive.ts';
import { warnOfSetsDue } from '../returns/set-store.ts';
import { readSettings } from '../settings/settings.ts';
import type { Selection } from './chunk-store.ts';
import { runPosting } from './run.ts';

/** A file is `posted` from before its first item moves, and its items follow as they fall due. */
async function release(
  tx: ClearingTransaction,
  ids: readonly string[],
  { actor }: Context,
): Promise<void> {
  for (const id of ids.toSorted()) {
    const file = await lockFile(tx, id);
    if (file.status === 'uploaded') throw wrongStatus(file, 'Balance it first.');
    if (file.status === 'removed') throw wrongStatus(file, 'Restore it first.');
    if (file.status === 'reversed') throw wrongStatus(file, 'Upload it again to post it.');
    if (file.status === 'balanced')
      await takeStep(tx, file, { step: 'posted', actor, status: 'posted' });
  }
}

export async function postFiles(
  platform: ClearingPlatform,
  fileIds: readonly string[],
  working: Working,
): Promise<clearing.PostingRun | null> {
  const { context } = working;
  await platform.db.transact(context, (tx) => release(tx, fileIds, context));
  const { postingDate } = await platform.call(deposits.getBusinessDay, {}, context);
  return runPosting(platform, { fileIds, through: postingDate }, working);
}

async function postDate(
  platform: ClearingPlatform,
  { date, kind }: Input<typeof clearing.postDate>,
  working: Working,
): Promise<clearing.PostingRun | null> {
  const { context } = working;
  const { postingDate } = await platform.call(deposits.getBusinessDay, {}, context);
  await platform.db.transact(context, async (tx) => {
    const files = await tx.query<{ id: string }>(sql`
      select id from files where status = 'balanced' and kind = ${kind} and exists (
        select from items where file_id = files.id and settlement_date = ${date} and outcome = 'waiting')`);
    await release(
      tx,
      files.map(({ id }) => id),
      context,
    );
  });
  const through = date < postingDate ? date : postingDate;
  return runPosting(
    platform,
    { kinds: [kind], from: date, through, creditsThrough: date },
    working,
  );
}

/** What each of the close's two runs takes. */
export function dueAt(
  { at, date, next }: Input<typeof clearing.postDueItems>,
  nextDay: clearing.Settings['ach']['nextDay'],
): Selection {
  if (at === 'closing') {
    return { through: date, creditsThrough: nextDay === 'during_close' ? next : undefined };
  }
  const kinds = clearing.fileKind.options.filter(
    (kind) => kind !== 'ach' || nextDay !== 'by_staff',
  );
  return { through: next, kinds };
}

async function postDueItems(
  platform: ClearingPlatform,
  step: Input<typeof clearing.postDueItems>,
  working: Working,
): Promise<Output<typeof clearing.postDueItems>> {
  const { db } = platform;
  const { context } = working;
  const closing = step.at === 'closing' ? step.date : undefined;
  const settings = await db.transact(context, async (tx) => {
    const balanced = await tx.query<{ id: string }>(
      sql`select id from files where status = 'balanced'`,
    );
    await release(
      tx,
      balanced.map(({ id }) => id),
      context,
    );
    return readSettings(tx);
  });
  const run = await runPosting(
    platform,
    { ...dueAt(step, settings.ach.nextDay), closing },
    working,
  );
  const count = (wanted: string): number =>
    (run?.totals ?? []).reduce(
      (sum, each) => sum + (each.outcome === wanted ? each.itemCount : 0),
      0,
    );

  const setsDue = await db.transact(context, (tx) => {
    if (closing) return [];
    discardOldReports(tx, settings.reportRetention, step.date);
    return warnOfSetsDue(tx, step.next);
  });
  const unbalanced = await db.read(context, ({ models }) =>
    models.file.count({ where: { status: 'uploaded' } }),
  );
  return { posted: count('posted'), suspended: count('suspended'), setsDue, unbalanced };
}

export function postingJobs(platform: ClearingPlatform): JobHandler[] {
  return [
    handleJob(clearing.postFile, async ({ id }, context, report) => {
      await postFiles(platform, [id], { context, report });
      return platform.db.read(context, (tx) => reportOn(tx, id));
    }),
    handleJob(clearing.postFiles, async ({ fileIds }, context, report) => ({
      run: await postFiles(platform, fileIds, { context, report }),
    })),
    handleJob(clearing.postDate, async (group, context, report) => ({
      run: await postDate(platform, group, { context, report }),
    })),
    handleJob(clearing.postDueItems, (step, context, report) =>
      postDueItems(platform, step, { context, report }),
    ),
  ];
}
