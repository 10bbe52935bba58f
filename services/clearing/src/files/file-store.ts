import { clearing, Refusal, type Context, type deposits, type Fault } from '@estes/contracts';
import type { StoredFile } from '../format.ts';
import type { File } from '../generated/client.ts';
import type { ClearingTransaction } from '../platform.ts';

export interface ReceivedFile
  extends Omit<File, 'kind' | 'status' | 'warnings' | 'options' | 'terms'>, StoredFile {
  readonly id: string;
  readonly sizeBytes: number;
  readonly kind: clearing.FileKind;
  readonly status: clearing.FileStatus;
  readonly warnings: Fault[];
  /** Those that differ from its kind's. */
  readonly terms: Partial<deposits.FileTerms>;
}

export function fileOf(row: File): ReceivedFile {
  return { ...row, options: clearing.fileOptions.parse(row.options) } as ReceivedFile;
}

export async function readFile({ models }: ClearingTransaction, id: string): Promise<ReceivedFile> {
  const file = await models.file.findFirst({ where: { id } });
  if (file) return fileOf(file);
  throw new Refusal('file_not_found', `There is no file ${id}.`);
}

export const fileLock = (id: string): string => `file ${id.toLowerCase()}`;

/**
 * Every change to a file or its items is made under this lock. Jobs take turns already, but one
 * that has lost its lease works on until its next report.
 */
export function lockFile(tx: ClearingTransaction, id: string): Promise<ReceivedFile> {
  tx.lock(fileLock(id));
  return readFile(tx, id);
}

type Stage = Partial<
  Pick<ReceivedFile, 'status' | 'standing' | 'itemized' | 'withdrawn' | 'waiting' | 'held'>
>;

interface Step extends Stage {
  readonly step: clearing.FileStep;
  readonly actor: Context['actor'];
  readonly reason?: string;
}

/** Moves a file along its life cycle, and records who did. */
export async function takeStep(
  tx: ClearingTransaction,
  { id, kind }: Pick<ReceivedFile, 'id' | 'kind'>,
  { step, actor, reason, ...stage }: Step,
): Promise<void> {
  await tx.models.file.updateMany({ where: { id }, data: stage });
  await tx.models.fileStep.createMany({ data: { fileId: id, step, actor, reason } });
  tx.emit(clearing.fileStepTaken, { fileId: id, kind, step });
}

export function wrongStatus({ id, status }: ReceivedFile, advice: string): Refusal {
  return new Refusal('wrong_file_status', `File ${id} is ${status}. ${advice}`);
}
