/** Sees that every name meets every revision of the list, with nobody having to ask. */
import { compliance, systemContext } from '@estes/contracts';
import { queueJobIn, sql, type Platform, type Transaction } from '@estes/infra';
import type { ListKeeper } from '../lists/list-keeper.ts';

const WATCH_MS = 5000;

export const NEVER = new Date(0);

/** Some name has been screened only against the list as it was then. */
export function noteScreenedThrough(tx: Transaction, revisedAt: Date): void {
  tx.send(sql`
    insert into watches (screened_through) values (${revisedAt})
    on conflict (credit_union_id) do update set screened_through = excluded.screened_through
    where watches.screened_through > excluded.screened_through`);
}

export async function queueDueScans(
  { db, background }: Platform,
  lists: ListKeeper,
): Promise<void> {
  const revisedAt = (await lists.current())?.version.revisedAt;
  if (!revisedAt) return;
  const due = await db.sweep<{ creditUnionId: string }>(
    sql`select * from list_due_for_scan(${revisedAt})`,
  );
  for (const { creditUnionId } of due) {
    const context = systemContext(creditUnionId);
    // One that is being moved or restored must not keep the others waiting.
    await background.succeeds('Queueing a scan', () =>
      db.transact(context, async (tx) => {
        const claimed = await tx.first(sql`
          update watches set screened_through = ${revisedAt}
          where screened_through < ${revisedAt} returning 1`);
        const waiting = await tx.first(sql`
          select 1 from jobs
          where finished_at is null and status = 'queued' and command = ${compliance.rescan.name}`);
        if (claimed && !waiting) await queueJobIn(tx, compliance.rescan, {}, context);
      }),
    );
  }
}

/** It also has each replica index a new list before a teller is waiting for it. */
export function keepWatch(platform: Platform, lists: ListKeeper): void {
  platform.background.every('Watching the SDN list', WATCH_MS, () =>
    queueDueScans(platform, lists),
  );
}
