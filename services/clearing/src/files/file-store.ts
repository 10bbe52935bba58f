import { Refusal, type clearing, type Context, type Fault } from '@estes/contracts';
import type { File } from '../generated/client.ts';
import type { ClearingTransaction } from '../platform.ts';

export interface ReceivedFile extends Omit<File, 'kind' | 'status' | 'warnings'> {
  readonly kind: clearing.FileKind;
  readonly status: clearing.FileStatus;
  readonly warnings: Fault[];
}

export async function readFile({ models }: ClearingTransaction, id: string): Promise<ReceivedFile> {
  const file = await models.file.findFirst({ where: { id } });
  if (file) return file as ReceivedFile;
  throw new Refusal('file_not_found', `There is no file ${id}.`);
}

/**
 * Every change to a file or its items is made under this lock. Jobs take turns already, but one
 * that has lost its lease works on until its next report.
 */
export function lockFile(tx: ClearingTransaction, id: string): Promise<ReceivedFile> {
  tx.lock(`file ${id.toLowerCase()}`);
  return readFile(tx, id);
}

type Stage = Partial<Pick<ReceivedFile, 'status' | 'itemized' | 'withdrawn' | 'waiting'>>;

/** Moves a file along its life cycle, and records who did. */
export async function takeStep(
  { models }: ClearingTransaction,
  id: string,
  { step, actor, ...stage }: Stage & { step: clearing.FileStep; actor: Context['actor'] },
): Promise<void> {
  await models.file.updateMany({ where: { id }, data: stage });
  await models.fileStep.createMany({ data: { fileId: id, step, actor } });
}

export function wrongStatus({ id, status }: ReceivedFile, advice: string): Refusal {
  return new Refusal('wrong_file_status', `File ${id} is ${status}. ${advice}`);
}
