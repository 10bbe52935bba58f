import type { clearing } from '@estes/contracts';
import { countOf, readTotals } from '../items/item-store.ts';
import type { ClearingTransaction } from '../platform.ts';
import { readFile, type ReceivedFile } from './file-store.ts';

export function viewOf(file: ReceivedFile): clearing.FileView {
  const { id, kind, name, status, receivedAt, sizeBytes, sha256, itemCount, debit, credit } = file;
  const { waiting, held } = file.withdrawn ? { waiting: 0, held: 0 } : file;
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
    held,
  };
}

export async function reportOn(tx: ClearingTransaction, id: string): Promise<clearing.FileReport> {
  const file = await readFile(tx, id);
  const totals = file.itemized ? await readTotals(tx, file) : [];
  const history = await tx.models.fileStep.findMany({
    where: { fileId: id },
    select: { step: true, actor: true, at: true, reason: true },
    orderBy: { sequence: 'asc' },
  });
  return {
    ...viewOf(file),
    posted: countOf(totals, 'posted'),
    suspended: countOf(totals, 'suspended'),
    returned: countOf(totals, 'returned'),
    reversed: countOf(totals, 'reversed'),
    totals,
    warnings: file.warnings,
    history: history as clearing.FileReport['history'],
  };
}
