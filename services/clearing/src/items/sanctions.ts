/** What a review of held entries has decided is not undone by the ordinary means of correction. */
import { lacking, ledger, Refusal, type Context } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import type { ItemRow } from './item-store.ts';

export function refuseIfTurnedAway({ position, reason }: ItemRow): void {
  if (reason !== 'sanctions_return' && reason !== 'questionable') return;
  throw new Refusal(
    'wrong_item_outcome',
    `Item ${position} was turned away at its review, and can only be returned.`,
  );
}

/** Blocked funds leave only under a license (31 CFR 501.801). Without a `position`, it is of all. */
export async function requireRightToUnblock(
  tx: Transaction,
  { fileId, position }: { fileId: string; position?: number },
  context: Context,
): Promise<void> {
  const refusal = lacking(context, 'sanctions.review');
  if (!refusal) return;
  const blocked = await tx.first<{ position: number }>(sql`
    select position from items
    where file_id = ${fileId} ${position === undefined ? sql`` : sql`and position = ${position}`}
      and outcome = 'posted' and terms ->> 'ledgerAccount' = ${ledger.OFFSETS.blocked_funds}
    limit 1`);
  if (!blocked) return;
  const detail = `Item ${blocked.position} is blocked under sanctions. ${refusal.message}`;
  throw new Refusal(refusal.code, detail);
}
