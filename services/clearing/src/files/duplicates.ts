import { Refusal, type Fault } from '@estes/contracts';
import type { ClearingTransaction } from '../platform.ts';
import type { ReceivedFile } from './file-store.ts';

function mention({
  id,
  name,
  receivedAt,
}: Pick<ReceivedFile, 'id' | 'name' | 'receivedAt'>): string {
  return `file ${id}${name ? ` (${name})` : ''}, received ${receivedAt.toISOString()}`;
}

/** Holds a lock until the commit, so that of two copies that arrive together one finds the other. */
export async function refuseDuplicate(
  tx: ClearingTransaction,
  {
    kind,
    senderKey,
    contentHash,
  }: Pick<ReceivedFile, 'kind' | 'contentHash'> & { senderKey?: string | null | undefined },
): Promise<void> {
  tx.lock('file identities');
  const first = await tx.models.file.findFirst({
    where: { standing: true, kind, OR: [{ contentHash }, ...(senderKey ? [{ senderKey }] : [])] },
    orderBy: { receivedAt: 'asc' },
  });
  if (!first) return;
  const detail =
    first.contentHash === contentHash
      ? `This file has the same contents as ${mention(first)}.`
      : `This file has the same header as ${mention(first)}, and other contents. ` +
        'Remove that file if this one replaces it, or have this one sent under a new header.';
  throw new Refusal('duplicate_file', detail);
}

/** A payroll can come to the same sum every week, so equal totals are only worth a look. */
export async function equalTotalsWarnings(
  { models }: ClearingTransaction,
  { kind, itemCount, debit, credit }: Pick<ReceivedFile, 'kind' | 'itemCount' | 'debit' | 'credit'>,
): Promise<Fault[]> {
  if (debit === 0n && credit === 0n) return [];
  const latest = await models.file.findFirst({
    where: { standing: true, kind, itemCount, debit, credit },
    orderBy: { receivedAt: 'desc' },
  });
  if (!latest) return [];
  return [{ field: 'file', message: `has the same count and totals as ${mention(latest)}` }];
}
