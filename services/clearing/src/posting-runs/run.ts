import {
  deposits,
  type clearing,
  type Context,
  type Output,
  type PlainDate,
} from '@estes/contracts';
import type { Report } from '@estes/infra';
import { lockFile } from '../files/file-store.ts';
import { FORMATS } from '../formats.ts';
import type { ClearingPlatform } from '../platform.ts';
import { markSent, planChunks, recordOutcomes, type Chunk, type Selection } from './chunk-store.ts';

interface Run extends Selection {
  /** The date being closed, when the run is the close's own. */
  readonly closing?: PlainDate;
}

/**
 * Three commits: the items are marked as sent, `deposits` posts them, and their outcomes are
 * recorded. Whatever a crash cuts short, the next run sends them again under the same ids, and
 * `deposits` gives its first answers.
 */
async function postChunk(
  { db, call }: ClearingPlatform,
  chunk: Chunk,
  { run, context }: { run: Run; context: Context },
): Promise<deposits.ItemOutcome[]> {
  const sent = await db.transact(context, async (tx) => {
    const { withdrawn, status } = await lockFile(tx, chunk.fileId);
    return status === 'posted' && !withdrawn ? markSent(tx, chunk, run.through) : [];
  });
  if (sent.length === 0) return [];

  const { terms, channel } = FORMATS[chunk.kind];
  const items = sent.map(({ position, ...item }) => item);
  const request = { ...terms, closing: run.closing, items };
  const outcomes = await call(deposits.postItems, request, { ...context, channel });

  const placed = outcomes.map((outcome, at) => ({ ...outcome, position: sent[at]?.position }));
  await db.transact(context, (tx) => recordOutcomes(tx, chunk, placed));
  return outcomes;
}

export async function runPosting(
  platform: ClearingPlatform,
  run: Run,
  { context, report }: { context: Context; report: Report },
): Promise<Output<typeof clearing.postDueItems>> {
  const chunks = await platform.db.read(context, (tx) => planChunks(tx, run));
  const total = chunks.reduce((sum, { size }) => sum + size, 0);
  const counts = { posted: 0, suspended: 0 };
  for (const chunk of chunks) {
    report({ step: 'Posting items', done: counts.posted + counts.suspended, total });
    for (const { suspended } of await postChunk(platform, chunk, { run, context })) {
      counts[suspended ? 'suspended' : 'posted']++;
    }
  }
  return counts;
}
