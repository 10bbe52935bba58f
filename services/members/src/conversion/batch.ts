import { conversion, type Context } from '@estes/contracts';
import { change, type MembersPlatform, type MembersTransaction } from '../platform.ts';

/** A check only reads. A load takes its turn, and happens once. */
export function inBatch(
  platform: MembersPlatform,
  { mode, context }: { mode: 'check' | 'load'; context: Context },
  work: (tx: MembersTransaction) => Promise<conversion.BatchOutcome>,
): Promise<conversion.BatchOutcome> {
  if (mode === 'check') return platform.db.read(context, work);
  return change(platform, conversion.batchOutcome, context, work);
}

export const onLine = (
  line: number,
  faults: readonly { field: string; message: string }[],
): conversion.Finding[] => faults.map(({ field, message }) => ({ line, field, message }));
