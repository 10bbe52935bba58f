import type { clearing } from '@estes/contracts';
import { readTotals, shownOutcome } from '../items/item-store.ts';
import type { ClearingTransaction } from '../platform.ts';
import { readFile, type ReceivedFile } from './file-store.ts';

export function viewOf(file: ReceivedFile, waiting: number): clearing.FileView {
  const { id, kind, name, status, receivedAt, sizeBytes, sha256, itemCount, debit, credit } = file;
  return {
    id,
    kind,
    name,
    status,
    receivedAt,
    sizeBytes,
    sha256,
    itemCount,
    debit,
    credit,
    waiting,
  };
}

/** Summed from the items each time, so that it cannot drift from them. */
export async function reportOn(tx: ClearingTransaction, id: string): Promise<clearing.FileReport> {
  const file = await readFile(tx, id);
  const totals = (file.itemized ? await readTotals(tx, id) : []).map((total) => {
    return { ...total, outcome: shownOutcome(total.outcome, file) };
  });
  const count = (wanted: clearing.ItemOutcome): number =>
    totals.reduce((sum, { outcome, itemCount }) => sum + (outcome === wanted ? itemCount : 0), 0);
  const history = await tx.models.fileStep.findMany({
    where: { fileId: id },
    select: { step: true, actor: true, at: true },
    orderBy: { sequence: 'asc' },
  });
  return {
    ...viewOf(file, count('waiting')),
    posted: count('posted'),
    suspended: count('suspended'),
    totals,
    warnings: file.warnings,
    history: history as clearing.FileReport['history'],
  };
}
