import type { clearing } from '@estes/contracts';
import { countOf, readTotals, shownOutcome } from '../items/item-store.ts';
import type { ClearingTransaction } from '../platform.ts';
import { readFile, type ReceivedFile } from './file-store.ts';

export function viewOf(file: ReceivedFile): clearing.FileView {
  const { creditUnionId, itemized, withdrawn, senderKey, contentHash, warnings, ...shown } = file;
  return { ...shown, waiting: withdrawn ? 0 : file.waiting };
}

export async function reportOn(tx: ClearingTransaction, id: string): Promise<clearing.FileReport> {
  const file = await readFile(tx, id);
  const totals = (file.itemized ? await readTotals(tx, id) : []).map((total) => {
    return { ...total, outcome: shownOutcome(total.outcome, file) };
  });
  const history = await tx.models.fileStep.findMany({
    where: { fileId: id },
    select: { step: true, actor: true, at: true },
    orderBy: { sequence: 'asc' },
  });
  return {
    ...viewOf(file),
    posted: countOf(totals, 'posted'),
    suspended: countOf(totals, 'suspended'),
    totals,
    warnings: file.warnings,
    history: history as clearing.FileReport['history'],
  };
}
