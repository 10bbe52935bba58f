/**
 * A move, a reversal or a late payment takes three commits: it is noted, `deposits` carries it out,
 * and it is recorded in place of its note. So a note that is left over says what may have moved.
 */
import { deposits, Refusal, type Context } from '@estes/contracts';
import { newId, sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import type { ReceivedFile } from '../files/file-store.ts';
import { throughChannelOf } from '../files/terms.ts';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';

export interface Done<Note> {
  readonly fileId: string;
  readonly note: Note;
  /** One for each settlement, and null for one that moved nothing. */
  readonly answers: readonly (deposits.Settled | null)[];
}

export interface Correction<Note = unknown> {
  readonly kind: string;
  /** All that `record` needs to know of the request. */
  readonly note: z.ZodType<Note>;
  record(tx: ClearingTransaction, done: Done<Note>, context: Context): Promise<void>;
}

export const unlessRefused = (answer: deposits.Settled | null): deposits.Settled | null =>
  answer?.refused ? null : answer;

/** Until then the items may not be where they seem, and would be moved a second time. */
export async function requireRecorded(tx: Transaction, fileIds: readonly string[]): Promise<void> {
  const left = await tx.first<{ kind: string; fileId: string }>(sql`
    select kind, file_id from unrecorded_corrections where file_id = any (${fileIds}) limit 1`);
  if (left) throw new Error(`A ${left.kind} in file ${left.fileId} has yet to be recorded.`);
}

export async function correct<Note>(
  { db, call }: ClearingPlatform,
  correction: Correction<Note>,
  work: { file: ReceivedFile; note: Note; settlements: deposits.Settlement[] },
  context: Context,
): Promise<deposits.Settled[]> {
  const { file, note, settlements } = work;
  const [id, fileId] = [newId(), file.id];
  await db.transact(context, async (tx) => {
    await requireRecorded(tx, [fileId]);
    const { idempotency, deadline, epoch, ...lasting } = context;
    tx.insert('unrecorded_corrections', [
      {
        ...{ id, fileId, kind: correction.kind, note: z.encode(correction.note, note) },
        ...{ settlementIds: settlements.map((each) => each.id), context: lasting },
      },
    ]);
  });
  const within = throughChannelOf(file.kind, context);
  const answers = await call(deposits.settleItems, { settlements }, within);
  await db.transact(context, async (tx) => {
    tx.send(sql`delete from unrecorded_corrections where id = ${id}`);
    await correction.record(tx, { fileId, note, answers: answers.map(unlessRefused) }, context);
  });
  return answers;
}

/** For a correction of one item. */
export function throwIfRefused([answer]: readonly deposits.Settled[]): void {
  if (!answer) throw new Error('A settlement went unanswered.');
  if (answer.refused) throw new Refusal(answer.refused.code, answer.refused.detail);
}
