import { deposits, isOutage, type clearing, type Context, type PlainDate } from '@estes/contracts';
import { fileLock, readFile, type ReceivedFile } from '../files/file-store.ts';
import { FORMATS } from '../formats.ts';
import type { ClearingPlatform, Working } from '../platform.ts';
import { archiveRunReports } from '../reports/run-reports.ts';
import { finalize } from '../returns/finalize.ts';
import { openSets } from '../returns/set-store.ts';
import { readSettings } from '../settings/settings.ts';
import { markSent, planChunks, type Chunk, type Selection, type SentItem } from './chunk-store.ts';
import { record, send, type Posting } from './chunk.ts';
import { closeRun, finishRun, openRun, readRun, unfinishedRuns } from './run-store.ts';

type Running = Omit<Posting, 'file'> & { readonly selection: Selection };

/** Waits for them all even when one fails, so that nothing is left running behind a job's back. */
async function together<A, B>(first: Promise<A>, second: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([first, second]);
  return Promise.all([first, second]);
}

/** Chunks reach `deposits` one by one. Meanwhile the last is recorded, and the next is marked. */
async function postLane(
  platform: ClearingPlatform,
  { selection, ...running }: Running,
  chunks: readonly Chunk[],
  { context, posted }: { context: Context; posted: (count: number) => void },
): Promise<void> {
  const { db } = platform;
  const files = new Map<string, ReceivedFile>();
  const mark = (chunk: Chunk | undefined) =>
    chunk &&
    db.transact(context, async (tx): Promise<{ posting: Posting; items: SentItem[] }> => {
      tx.lock(fileLock(chunk.fileId));
      const file = files.get(chunk.fileId) ?? (await readFile(tx, chunk.fileId));
      files.set(file.id, file);
      const items = await markSent(tx, chunk, selection);
      return { posting: { file, ...running }, items };
    });

  let marked = await mark(chunks[0]);
  let recordLast = (): Promise<void> => Promise.resolve();
  for (let next = 1; marked; next++) {
    const { posting, items } = marked;
    const [answered, following] = await together(
      send(platform, posting, items, context),
      recordLast().then(() => mark(chunks[next])),
    );
    recordLast = () => db.transact(context, (tx) => record(tx, posting, answered));
    marked = following;
    posted(items.length);
  }
  await recordLast();
}

/**
 * With two lanes, one chunk is decided while the database writes another. Debits keep to one, since
 * members who share overdraft cover must reach it in the same order every time.
 */
async function postChunks(
  platform: ClearingPlatform,
  running: Running,
  chunks: readonly Chunk[],
  { context, report }: Working,
): Promise<void> {
  const total = chunks.reduce((sum, { positions }) => sum + positions.length, 0);
  let done = 0;
  const posted = (count: number): void =>
    report({ step: 'Posting items', done: (done += count), total });
  const post = (lane: Chunk['lane']): Promise<void> => {
    const its = chunks.filter((chunk) => chunk.lane === lane);
    return postLane(platform, running, its, { context, posted });
  };
  posted(0);
  await together(post('even'), post('odd'));
  await post('single');
}

/** Every step may be taken again, and the run is finished only by the last. */
async function conclude(
  platform: ClearingPlatform,
  { run, settings, closing }: Omit<Posting, 'file'>,
  working: Working,
): Promise<void> {
  const { db } = platform;
  const sets = await db.transact(working.context, (tx) => {
    closeRun(tx, run);
    return openSets(tx, run, settings);
  });
  await archiveRunReports(platform, run, working);
  for (const { id, kind } of sets) {
    const policy = FORMATS[kind].returns?.policy;
    if (!policy || settings[policy].decidedBy === 'staff') continue;
    // The set stays on staff's list, and must not hold up the close.
    await finalize(platform, { id, closing }, working).catch((error: unknown) => {
      if (isOutage(error)) throw error;
      platform.log.error({ err: error, returnSetId: id }, 'A return set was not finalized');
    });
  }
  await db.transact(working.context, (tx) => finishRun(tx, run));
}

/** Gives nothing when nothing was due. `closing` is the date being closed, for the close's own run. */
export async function runPosting(
  platform: ClearingPlatform,
  { closing, ...selection }: Selection & { closing?: PlainDate },
  working: Working,
): Promise<clearing.PostingRun | null> {
  const { db, call } = platform;
  const { context } = working;
  const [chunks, settings] = await db.read(
    context,
    (tx) => Promise.all([planChunks(tx, selection), readSettings(tx)]),
    'snapshot',
  );
  if (chunks.length > 0) {
    const businessDate = closing ?? (await call(deposits.getBusinessDay, {}, context)).postingDate;
    const run = await db.transact(context, (tx) =>
      openRun(tx, { businessDate, actor: context.actor }),
    );
    await postChunks(platform, { run, settings, closing, selection }, chunks, working);
  }
  const runs = await db.read(context, unfinishedRuns);
  for (const run of runs) await conclude(platform, { run, settings, closing }, working);
  const last = runs.at(-1);
  return last ? db.read(context, (tx) => readRun(tx, last.number)) : null;
}

/** Learns the outcome of whatever a failed run sent of a file, and posts nothing more. */
export async function resumePosting(
  platform: ClearingPlatform,
  fileId: string,
  working: Working,
): Promise<void> {
  await runPosting(platform, { fileIds: [fileId] }, working);
}
